using System.Net;
using System.Text.Json;
using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace Sso.Tests.Support;

/// <summary>
/// An HTTP client that keeps cookies. <see cref="Open"/>, <see cref="Submit"/> and <see cref="Press"/> behave as a browser
/// does; the other methods are single bare requests. It calls nothing but the service and loopback, so a redirect to an
/// app such as https://wiki.example is where it stops.
/// </summary>
public class UserAgent(Site site, CookieContainer? cookies = null)
{
    private static readonly HttpClient Http =
        new(new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, UseProxy = false }) { Timeout = TimeSpan.FromMinutes(4) };

    public Site Site { get; } = site;
    public CookieContainer Cookies { get; } = cookies ?? new(1000, 100, 8192);

    /// <summary>Sent with every request.</summary>
    public Dictionary<string, string> Headers { get; } = [];

    /// <summary>The properties of an object, or the pairs of a dictionary, as text. Nulls are left out.</summary>
    public static Dictionary<string, string> Fields(params object?[] layers) => layers
        .SelectMany(layer => layer is null ? [] : JsonSerializer.SerializeToNode(layer)!.AsObject())
        .GroupBy(field => field.Key, field => field.Value)
        .Where(field => field.Last() is not null)
        .ToDictionary(field => field.Key, field => field.Last()!.ToString());

    public static string WithQuery(string url, params object?[] layers) =>
        $"{url}?{string.Join('&', Fields(layers).Select(field => $"{field.Key}={Uri.EscapeDataString(field.Value)}"))}";

    /// <summary>The same cookies, sent to another instance.</summary>
    public UserAgent At(Site instance) => new(instance, Cookies);

    public string? Cookie(string name) =>
        Cookies.GetAllCookies().FirstOrDefault(cookie => cookie.Name == name || cookie.Name == $"__Host-{name}")?.Value;

    public Task<Reply> Get(string url, params (string, string)[] headers) => Send("GET", url, null, headers);

    /// <summary>Posts JSON.</summary>
    public Task<Reply> Post(string url, object? body = null, params (string, string)[] headers) => Send("POST", url, body, headers);

    public Task<Reply> Patch(string url, object body, params (string, string)[] headers) => Send("PATCH", url, body, headers);

    public Task<Reply> Delete(string url, object? body = null, params (string, string)[] headers) => Send("DELETE", url, body, headers);

    public Task<Reply> PostForm(string url, object fields, params (string, string)[] headers) =>
        Send("POST", url, new FormUrlEncodedContent(Fields(fields)), headers);

    /// <param name="body">Sent as it is if it is <see cref="HttpContent"/>, else as JSON.</param>
    public virtual async Task<Reply> Send(string method, string url, object? body = null, params (string Name, string Value)[] headers)
    {
        var target = new Uri(new Uri(Site.Issuer), url);
        var actual = IsService(target) ? new Uri(Site.Address + target.PathAndQuery) : target;
        Assert.True(actual.IsLoopback, $"Tests call only loopback, not {actual}.");
        using var request = new HttpRequestMessage(new HttpMethod(method), actual);
        request.Content = body as HttpContent
            ?? (body is null ? null : new StringContent(JsonSerializer.Serialize(body), null, "application/json"));
        var all = new Dictionary<string, string>(Headers, StringComparer.OrdinalIgnoreCase) { ["Cookie"] = Cookies.GetCookieHeader(target) };
        Array.ForEach(headers, header => all[header.Name] = header.Value);
        foreach (var (name, value) in all.Where(header => header.Value != ""))
        {
            request.Headers.TryAddWithoutValidation(name, value);
        }

        var response = await Http.SendAsync(request);
        var reply = new Reply(Site, target, response, await response.Content.ReadAsByteArrayAsync());
        foreach (var cookie in reply.SetCookies)
        {
            Cookies.SetCookies(target, cookie);
        }

        return reply;
    }

    /// <summary>Goes to a URL and follows its redirects.</summary>
    public async Task<Reply> Open(string url, params (string, string)[] headers) =>
        await Follow(await Get(url, [.. Navigation("none"), .. headers]));

    public async Task<Reply> Follow(Reply reply)
    {
        for (var hops = 0; reply is { Status: >= 300 and < 400, Location: { } next }
            && (IsService(next) || next is { IsLoopback: true, Scheme: "http" }); hops++)
        {
            Assert.True(hops < 20, $"Redirected in circles: {reply}");
            reply = await Get(next.AbsoluteUri, Navigation("none"));
        }

        return reply;
    }

    /// <summary>Fills in and sends the first form that has all of these fields, by its first button.</summary>
    public Task<Reply> Submit(Reply page, object? fields = null)
    {
        var form = page.Page.Forms.FirstOrDefault(form => Fields(fields).Keys.All(name => form.Elements[name] is not null))
            ?? throw new InvalidOperationException($"No form has the fields {string.Join(", ", Fields(fields).Keys)}: {page}");
        return Submit(page, form, form.QuerySelector("button:not([type=button])"), fields);
    }

    /// <summary>Presses the first button or link whose text holds <paramref name="label"/>.</summary>
    public Task<Reply> Press(Reply page, string label, object? fields = null) =>
        page.Page.QuerySelectorAll("button, a[href]").FirstOrDefault(
            element => element.TextContent.Contains(label, StringComparison.OrdinalIgnoreCase)) switch
        {
            IHtmlButtonElement { Form: { } form } button => Submit(page, form, button, fields),
            IHtmlAnchorElement link => OpenLink(page, new Uri(page.Url, link.GetAttribute("href"))),
            _ => throw new InvalidOperationException($"Nothing to press is called \"{label}\": {page}"),
        };

    private static (string, string)[] Navigation(string from) =>
        [("Accept", "text/html,*/*;q=0.8"), ("Sec-Fetch-Mode", "navigate"), ("Sec-Fetch-Dest", "document"), ("Sec-Fetch-Site", from)];

    private bool IsService(Uri url) => url.GetLeftPart(UriPartial.Authority) == Site.Issuer;

    private async Task<Reply> OpenLink(Reply page, Uri target)
    {
        if (IsService(target) || target.IsLoopback)
        {
            return await Open(target.AbsoluteUri, ("Sec-Fetch-Site", target.Authority == page.Url.Authority ? "same-origin" : "cross-site"));
        }

        // A link that leaves for an app reads like a redirect there.
        return new Reply(Site, page.Url, new HttpResponseMessage(HttpStatusCode.SeeOther) { Headers = { Location = target } }, []);
    }

    private async Task<Reply> Submit(Reply page, IHtmlFormElement form, IElement? button, object? fields)
    {
        var typed = Fields(fields);
        var values = form.Elements.Append(button).Distinct().Select(element => element switch
        {
            IHtmlInputElement { Type: "checkbox" or "radio" } box => (box.Name, box.IsChecked ? box.GetAttribute("value") ?? "on" : null),
            IHtmlInputElement input => (input.Name, input.Value),
            IHtmlSelectElement select => (select.Name, select.Value ?? select.Options.FirstOrDefault()?.Value),
            IHtmlTextAreaElement area => (area.Name, area.Value),
            IHtmlButtonElement pressed when pressed == button => (pressed.Name, pressed.Value),
            _ => (null, null),
        }).Where(field => field is ({ Length: > 0 } name, not null) && !typed.ContainsKey(name));
        var content = new FormUrlEncodedContent(values.Select(field => KeyValuePair.Create(field.Item1!, field.Item2!)).Concat(typed));
        var action = new Uri(page.Url, button?.GetAttribute("formaction") ?? form.GetAttribute("action") ?? "");
        var from = action.Authority == page.Url.Authority ? "same-origin" : "cross-site";
        return (button?.GetAttribute("formmethod") ?? form.Method).Equals("post", StringComparison.OrdinalIgnoreCase)
            ? await Follow(await Send(
                "POST", action.AbsoluteUri, content, [.. Navigation(from), ("Origin", page.Url.GetLeftPart(UriPartial.Authority))]))
            : await OpenLink(page, new Uri($"{action.GetLeftPart(UriPartial.Path)}?{await content.ReadAsStringAsync()}"));
    }
}
