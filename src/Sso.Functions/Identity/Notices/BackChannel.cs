namespace Sso.Functions.Identity.Notices;

/// <summary>OpenID Connect Back-Channel Logout 1.0.</summary>
[Singleton]
public sealed class BackChannel(AppStore apps, Jwts jwts, AppCaller caller)
{
    public async Task Send(AppLogout logout)
    {
        if (await apps.Find(logout.ClientId) is not { BackchannelLogoutUri: { } uri } app)
        {
            return;
        }

        // §2.4
        var claims = new JsonObject
        {
            ["sub"] = (app.Has(LegacySwitch.ProviderSubject) ? logout.LegacySubject : null) ?? logout.UserId,
            ["jti"] = Secrets.NewId(),
            ["events"] = new JsonObject { ["http://schemas.openid.net/event/backchannel-logout"] = new JsonObject() },
        }.With("sid", logout.SessionId);
        await caller.PostForm(new Uri(uri), "logout_token", await jwts.Sign(Jwts.LogoutToken, app.Id, TimeSpan.FromMinutes(2), claims));
    }
}
