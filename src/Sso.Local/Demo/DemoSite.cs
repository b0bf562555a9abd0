using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authentication.Cookies;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.DataProtection;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Sso.Local.Pages;

namespace Sso.Local.Demo;

/// <summary>An ordinary OpenID Connect client. It knows the service only by its URL, as any other app does.</summary>
internal sealed class DemoSite(DemoApp app, DemoApp other, string issuer, HttpClient backchannel)
{
    private const string Cookie = CookieAuthenticationDefaults.AuthenticationScheme;
    private const string OpenId = OpenIdConnectDefaults.AuthenticationScheme;

    public async Task<WebApplication> Start(LoopbackPort port, string keyFolder)
    {
        var builder = port.CreateServer();
        builder.Services.AddSingleton<RazorRenderer>().AddDataProtection().PersistKeysToFileSystem(new DirectoryInfo(keyFolder));
        builder.Services.AddAuthentication(Cookie).AddCookie(ConfigureCookie).AddOpenIdConnect(ConfigureOpenId);

        var site = builder.Build();
        site.UseAuthentication();
        site.MapGet("/", http => Home(http).ExecuteAsync(http));
        site.MapPost("/sign-out", http => SignOut(http).ExecuteAsync(http));
        site.MapGet("/signed-out", http => Explain(http, "You are signed out", "One sign-out ends your session in both demo apps."));
        await site.StartAsync();
        return site;
    }

    private static bool IsSignedIn(HttpContext http) => http.User.Identity?.IsAuthenticated == true;

    private static IResult SignOut(HttpContext http) =>
        IsSignedIn(http) ? Results.SignOut(new() { RedirectUri = "/signed-out" }, [OpenId, Cookie]) : Results.Redirect("/signed-out");

    private IResult Home(HttpContext http)
    {
        if (http.Request.Host.Value != new Uri(app.Origin).Authority)
        {
            // The redirect URI is built from the host, and only one is registered.
            return Results.Redirect(app.Origin);
        }

        var (user, email, role) = (http.User, http.User.FindFirstValue("email"), http.User.FindFirstValue("role"));
        return IsSignedIn(http)
            ? Page($"Hello, {user.Identity!.Name}", $"You are signed in as {email}, with the role {role}.", user)
            : Results.Challenge(authenticationSchemes: [OpenId]);
    }

    private LocalPage Page(string heading, string message, ClaimsPrincipal? user = null, int status = StatusCodes.Status200OK) =>
        new(new DemoPage { App = app, Other = other, Heading = heading, Message = message, User = user }, status);

    /// <summary>Someone who is signed in gets here by the Back button, and needs no explanation.</summary>
    private async Task Explain(HttpContext http, string heading, string message, int status = StatusCodes.Status200OK) =>
        await ((await http.AuthenticateAsync()).Succeeded ? Results.Redirect("/") : Page(heading, message, status: status))
            .ExecuteAsync(http);

    private void ConfigureCookie(CookieAuthenticationOptions options)
    {
        // All ports of localhost share their cookies. So this one has a name of its own, and is kept small.
        options.Cookie.Name = $"demo_{new Uri(app.Origin).Port}";
        options.SessionStore = new MemoryTickets();
        // Asking on every page view shows a sign-out elsewhere, or a revocation, at once.
        options.Events.OnValidatePrincipal = async context =>
        {
            using var request = new HttpRequestMessage(HttpMethod.Get, $"{issuer}/api/oauth/userinfo");
            request.Headers.Authorization = new("Bearer", context.Properties.GetTokenValue("access_token"));
            using var response = await backchannel.SendAsync(request);
            if ((int)response.StatusCode is 401 or 403)
            {
                context.RejectPrincipal();
                await context.HttpContext.SignOutAsync(Cookie);
            }
        };
    }

    private void ConfigureOpenId(OpenIdConnectOptions options)
    {
        (options.Authority, options.ClientId, options.Backchannel) = (issuer, app.ClientId, backchannel);
        (options.ResponseType, options.ResponseMode) = (OpenIdConnectResponseType.Code, OpenIdConnectResponseMode.Query);
        (options.SaveTokens, options.MapInboundClaims, options.RequireHttpsMetadata) = (true, false, false);
        options.Scope.Add("email");
        options.ClaimActions.Clear();
        options.TokenValidationParameters.NameClaimType = "name";
        // Long enough to wait for an approval.
        options.RemoteAuthenticationTimeout = TimeSpan.FromHours(1);
        foreach (var cookie in (CookieBuilder[])[options.NonceCookie, options.CorrelationCookie])
        {
            // The defaults need HTTPS.
            (cookie.SameSite, cookie.SecurePolicy) = (SameSiteMode.Lax, CookieSecurePolicy.SameAsRequest);
        }

        options.Events.OnAccessDenied = context =>
            Fail(context, StatusCodes.Status403Forbidden, "You are not signed in", "The sign-in was cancelled, or your access was denied.");
        options.Events.OnRemoteFailure = context =>
            Fail(context, StatusCodes.Status400BadRequest, "That sign-in did not finish", "It expired, or began in another browser.");
    }

    private Task Fail(HandleRequestContext<RemoteAuthenticationOptions> context, int status, string heading, string message)
    {
        context.HandleResponse();
        return Explain(context.HttpContext, heading, message, status);
    }
}
