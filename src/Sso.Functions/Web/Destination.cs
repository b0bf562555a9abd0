namespace Sso.Functions.Web;

/// <summary>
/// Where a sign-in leads: a URL of this service, carried from page to page as <c>next</c>. Nothing is stored, so tabs
/// cannot mix up their flows, and that URL checks everything again when it is reached.
/// </summary>
/// <param name="App">The app that the URL's <c>client_id</c> names.</param>
public sealed record Destination(string Next, App? App = null)
{
    /// <summary>The <see cref="Session.SignInMark"/> of a sign-in that does not count.</summary>
    public const string StaleParameter = "sso_stale";
    public const string CancelParameter = "sso_cancel";
    public const string ConsentedParameter = "sso_consented";

    public Parameters Query => Parameters.Parse(Next.Split('?', 2).ElementAtOrDefault(1));

    public bool WantsFreshSignIn => Query[StaleParameter] is not null;

    /// <summary>Returns <c>access_denied</c> to the app.</summary>
    public string? CancelUrl => App is null ? null : With(CancelParameter, "1").Next;

    /// <summary>A page of the sign-in flow, on the way here.</summary>
    public string Via(string path, string? email = null) => Url.With(path, ("email", email), ("next", Next == "/" ? null : Next));

    public bool Accepts(Visitor visitor) => Query[StaleParameter] != visitor.Session.SignInMark;

    public Destination AfterFreshSignIn(Visitor? current) => With(StaleParameter, current?.Session.SignInMark ?? "none");

    public Destination With(string name, string value) => this with { Next = Url.Replacing(Next, name, value) };
}

[Singleton]
public sealed class Destinations(AppStore apps, SsoSettings settings)
{
    /// <summary>Azure takes URLs of about 4 KB.</summary>
    public const int Longest = 3800;

    /// <summary>The path and query of a URL on this service, or null. Browsers read <c>//host</c> and <c>/\host</c> as another host.</summary>
    public static string? LocalUrl(string? url, SsoSettings settings)
    {
        url = url?.StartsWith($"{settings.Issuer}/", StringComparison.Ordinal) == true ? url[settings.Issuer.Length..] : url;
        return url is ['/', ..] and not ['/', '/', ..] and { Length: <= Longest } && url.All(c => c is > ' ' and <= '~' and not ('\\' or '#')) ? url : null;
    }

    public async Task<Destination> Read(string? next)
    {
        var destination = new Destination(
            LocalUrl(next ?? "/", settings) ?? throw Refusal.Invalid("This sign-in link is damaged. Go back to the app and start again."));
        return destination.Query["client_id"] is { } clientId ? destination with { App = await apps.FindActive(clientId) } : destination;
    }

    /// <summary>The way to a return URL: straight there if it is ours, else through the gate of the app that owns its origin.</summary>
    public async Task<Destination> ToReturnUrl(string url, string? clientId = null, string parameter = "redirect")
    {
        if (clientId is null && LocalUrl(url, settings) is { } local)
        {
            return await Read(local);
        }

        var owners = (await apps.All()).At(url).Where(app => (clientId ?? app.Id) == app.Id).ToList();
        var owner = owners switch
        {
            [] => throw Refusal.Invalid($"The return address {url.Clip(200)} does not belong to a registered app. Its origin must be among the app's allowed_origins."),
            [var only] => only,
            _ => owners.Find(app => app.Id == settings.Cookie.DefaultApp)
                ?? throw Refusal.Invalid("Several apps share this origin. Add client_id to the link."),
        };
        return await Read(Url.With("/login", (parameter, url), ("client_id", owner.Id)));
    }
}
