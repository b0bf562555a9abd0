using System.Text;
using System.Text.RegularExpressions;
using CsCheck;
using Microsoft.Azure.Functions.Worker;
using Sso.Functions.Hosting;

namespace Sso.Tests.Properties;

/// <summary>A request that is good but for a few slips, so that it gets past the first checks.</summary>
/// <param name="Slips">Each in a parameter, a header, the path or the body.</param>
internal sealed record GeneratedRequest(string Method, string Route, Who Who, int Choice, bool IsJson, IReadOnlyList<(string Place, Slip Slip)> Slips)
{
    private static readonly string[] OtherPlaces = ["(path)", "(body)", "(twice)", "(type)", "Cookie", "Authorization", "Origin", "Referer", "Content-Type", "User-Agent"];
    private static readonly string[] OtherTypes = ["null", "7", "1e400", "false", "{}", "[]", "[null]", "[[\"a\"]]", "[\"\"]", "\"\\ud800\""];

    private static readonly ILookup<string, string> Sources = Directory
        .EnumerateFiles(Path.Combine(TestRun.Repository, "src", "Sso.Functions"), "*.cs", SearchOption.AllDirectories)
        .ToLookup(path => Path.GetFileNameWithoutExtension(path));

    public static Gen<GeneratedRequest> To(FunctionEntry function)
    {
        var trigger = function.Trigger<HttpTriggerAttribute>()!;
        var methods = trigger.Methods!.Select(method => (method is "options" or "head" ? 1 : 8, method.ToUpperInvariant())).ToArray();
        var isForAdmins = trigger.Route!.StartsWith("api/admin") || trigger.Route.StartsWith("console");
        var places = Gen.Frequency((2, Gen.OneOf<string>([.. NamesReadBy(function.Method.DeclaringType!), "email"])), (1, Gen.OneOf(OtherPlaces)));
        return Gen.Select(
            Gen.Frequency(methods),
            Gen.Frequency((1, Who.Nobody), (isForAdmins ? 1 : 3, Who.User), (isForAdmins ? 6 : 1, Who.SuperAdmin)),
            Gen.Int[0, 59],
            Gen.Bool,
            Gen.Select(places, Seeded.Slips).Array[0, 3],
            (method, who, choice, isJson, slips) => new GeneratedRequest(method, trigger.Route, who, choice, isJson, slips));
    }

    public Task<Reply> Send(TestService service, LiveValues live)
    {
        var fields = live.Parameters(Choice);
        foreach (var place in Slips.Select(slip => slip.Place).Except(OtherPlaces))
        {
            fields[place] = Slipped(place, fields.GetValueOrDefault(place, ""));
        }

        var path = "/" + Regex.Replace(Route, @"\{\*?(\w+)\}", name => Uri.EscapeDataString(Slipped("(path)", live.RouteValue(Route, name.Groups[1].Value))));
        var twice = Slips.Where(slip => slip.Place == "(twice)").Select(slip => fields.ElementAt((int)(slip.Slip.At * fields.Count)));
        var form = string.Join('&', fields.Concat(twice).Select(field => $"{field.Key}={Uri.EscapeDataString(field.Value)}"));
        var isRead = Method is "GET" or "HEAD" or "OPTIONS";
        var body = isRead ? null : new ByteArrayContent(Encoding.UTF8.GetBytes(Slipped("(body)", IsJson ? Json(fields) : form)));
        body?.Headers.TryAddWithoutValidation("Content-Type", Header("Content-Type", IsJson ? "application/json" : "application/x-www-form-urlencoded").Value);

        // An empty path value must not turn the path into //host.
        return service.NewAgent().Send(
            Method,
            service.Issuer + path + (isRead ? $"?{form}" : ""),
            body,
            Header("Cookie", live.CookiesOf(Who)),
            Header("Authorization", Choice % 5 == 1 ? $"Bearer {live.AccessToken}" : Choice % 5 == 2 ? live.Basic : ""),
            Header("Origin", Choice % 10 == 9 ? live.Origin : isRead ? "" : service.Issuer),
            Header("Referer", $"{(Choice % 2 == 0 ? live.Origin : service.Issuer)}/account"),
            Header("User-Agent", "Mozilla/5.0 (X11; Linux) Firefox/140.0"),
            ("Accept", IsJson ? "application/json" : "text/html"));
    }

    public override string ToString() => $"{Method} {Route} as {Who}, choice {Choice}, {(IsJson ? "JSON" : "form")}: {string.Join(", ", Slips)}";

    // The names that the source of a function and of its parts reads, so that a new parameter is covered unasked.
    // The service would call a backchannel_logout_uri, so that one is never made up.
    private static IEnumerable<string> NamesReadBy(Type type) => PartsOf(type).Select(part => part.Name)
        .Concat(type.Name.Contains("Authorize") ? ["AuthorizeRequest"] : type.Name.Contains("Client") || type.Name.Contains("App") ? ["AppFields"] : [])
        .SelectMany(name => Sources[name]).Select(File.ReadAllText)
        .SelectMany(source => Regex.Matches(source.Replace("ListQuery()", """["limit"]["cursor"]["q"]"""), """\["([a-z]\w*)"\](?! =)|(?:Required|All|Text|List|Flag|Number|Choices?)\("([a-z]\w*)"""))
        .Select(match => match.Groups[1].Value + match.Groups[2].Value).Where(name => name != "backchannel_logout_uri").Distinct().Order(StringComparer.Ordinal);

    private static IEnumerable<Type> PartsOf(Type type) => type.GetConstructors().SelectMany(constructor => constructor.GetParameters())
        .Select(parameter => parameter.ParameterType).Where(part => part.Namespace!.StartsWith("Sso.Functions.Endpoints")).SelectMany(PartsOf).Append(type);

    private string Slipped(string place, string good) => Slips.Where(slip => slip.Place == place).Aggregate(good, (text, slip) => slip.Slip.In(text));

    // An HTTP client sends no other characters in a header.
    private (string Name, string Value) Header(string name, string good) => (name, string.Concat(Slipped(name, good).Where(c => c is >= ' ' and <= '~')));

    private string Json(Dictionary<string, string> fields)
    {
        var members = fields.ToDictionary(field => field.Key, field => JsonValue.Create(field.Value).ToJsonString());
        foreach (var (place, slip) in Slips.Where(slip => members.ContainsKey(slip.Place)))
        {
            members[place] = Slips.Any(other => other.Place == "(type)") ? OtherTypes[(int)(slip.At * OtherTypes.Length)]
                : place.EndsWith('s') && place != "status" ? $"[{members[place]}]"
                : members[place];
        }

        return $"{{{string.Join(',', members.Select(member => $"\"{member.Key}\":{member.Value}"))}}}";
    }
}
