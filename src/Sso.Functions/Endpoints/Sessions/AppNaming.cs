namespace Sso.Functions.Endpoints.Sessions;

/// <summary>Works out which app's gate a session check or a cookie login is about.</summary>
[Singleton]
public sealed class AppNaming(AppStore apps, SsoSettings settings)
{
    /// <summary>The apps at a browser's origin; null when the request has none but our own.</summary>
    public async Task<IReadOnlyList<App>?> AppsAt(string? origin) =>
        origin is null || origin == settings.Issuer ? null
        : (await apps.All()).At(origin) is [_, ..] owners ? owners
        : throw Refusal.Forbidden("This origin is not one of a registered app's.");

    /// <summary>Null when nothing names an app and there is no default.</summary>
    public async Task<App?> Choose(IReadOnlyList<App>? atOrigin, string? clientId, App? ofToken = null)
    {
        var named = clientId is null ? ofToken : await apps.FindActive(clientId) ?? throw Refusal.Forbidden("client_id names no active app.");
        if ((ofToken is not null && ofToken.Id != named?.Id) || (named is not null && atOrigin?.Any(app => app.Id == named.Id) == false))
        {
            throw Refusal.Forbidden("The token, client_id and origin do not agree on one app.");
        }

        return named ?? atOrigin switch
        {
            [var only] => only,
            not null => throw Refusal.Forbidden("Several apps share this origin. Name one with client_id."),
            null when settings.Cookie.DefaultApp is { } id =>
                await apps.FindActive(id) ?? throw Refusal.Forbidden("Sso__Cookie__DefaultApp names no active app."),
            null => null,
        };
    }
}
