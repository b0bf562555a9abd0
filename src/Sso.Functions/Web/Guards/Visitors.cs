namespace Sso.Functions.Web;

/// <summary>Who is signed in, by the session cookie alone.</summary>
[Singleton]
public sealed class Visitors(SessionStore sessions, Cookies cookies)
{
    /// <summary>Looks without counting it as a use of the session.</summary>
    public async Task<Visitor?> Peek(HttpRequest request) => request.State().Visitor ??= await sessions.Find(cookies.Read(request, Cookies.Session));

    public async Task<Visitor?> Find(HttpRequest request) => await Peek(request) is { } visitor ? await sessions.Renew(visitor) : null;

    /// <summary>On a page, the refusal becomes a trip to the sign-in page and back.</summary>
    public async Task<Visitor> Require(HttpRequest request) => await Find(request) ?? throw Refusal.Unauthenticated("Sign in first.");
}
