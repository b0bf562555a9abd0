using Sso.Functions.Endpoints.Access;

namespace Sso.Functions.Endpoints.OAuth;

[Endpoint(Errors.Page, Callers.AnyForms, Limit.Authorize)]
public sealed class Authorize(
    AppStore apps, Visitors visitors, IdTokenHints hints, Gate gate, GrantStore grants, Codes codes, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    [Function("Authorize")]
    public async Task<IResult> Run([HttpTrigger(AuthorizationLevel.Anonymous, "get", "post", Route = "api/oauth/authorize")] HttpRequest request)
    {
        // RFC 6749 §4.1.2.1: until the app and its redirect URI are known to be good, an error is a page.
        var parameters = await request.ReadParameters();
        var app = await apps.FindActive(parameters.Required("client_id"))
            ?? throw OAuthError.Of("invalid_client", "The app that sent you here is not registered, or has been disabled (invalid_client).");
        var callback = new AppCallback(await RequireRedirectUri(request, parameters, app), parameters, settings.Issuer);
        try
        {
            return await Answer(request, parameters, app, callback);
        }
        catch (RefusalException refusal)
        {
            var (error, description) = Failure.From(refusal, request.HttpContext).ToOAuthError();
            return callback.Send(("error", refusal.Kind == RefusalKind.Invalid ? error : "login_required"), ("error_description", description));
        }
    }

    private async Task<string> RequireRedirectUri(HttpRequest request, Parameters parameters, App app)
    {
        // Plain OAuth may leave out its only URI (RFC 6749 §3.1.2.3). OpenID Connect may not.
        var isOpenId = parameters.All("scope").Any(scope => Scopes.Parse(scope).Contains(Scopes.OpenId));
        var uri = app.RedirectUris is [var only] && !isOpenId ? parameters["redirect_uri"] ?? only : parameters.Required("redirect_uri");
        if (app.AcceptsRedirect(uri))
        {
            return uri;
        }

        await audit.Record(AuditAction.RedirectUriRefused, app.Id, request.Caller(), null, app.Id, uri);
        throw OAuthError.InvalidRequest(
            $"The redirect_uri {uri.Clip(500)} is not registered for {app.Name}. It must match exactly, down to the port and any trailing slash.");
    }

    private async Task<IResult> Answer(HttpRequest request, Parameters parameters, App app, AppCallback callback)
    {
        var asked = new AuthorizeRequest(parameters, app, settings);
        if (parameters[Destination.CancelParameter] is not null)
        {
            throw OAuthError.AccessDenied("The user cancelled, or has no access to this app.");
        }

        var visitor = await visitors.Peek(request);
        if (await SignInFirst(asked, parameters, visitor) is { } signIn)
        {
            return asked.IsSilent ? throw OAuthError.Of("login_required", "The user must sign in.") : signIn;
        }

        var passage = await gate.Approach(visitor!, app, asked.GrantedScopes, request.Caller());
        if (passage.Step == GateStep.None && asked.Prompts.Contains("consent") && parameters[Destination.ConsentedParameter] is null)
        {
            passage = passage with { Step = GateStep.Consent };
        }

        if (!passage.Standing.MayHaveTokens)
        {
            return asked.IsSilent
                ? throw OAuthError.AccessDenied(passage.Standing.Refuse().Message)
                : GateReplies.Stop(passage, asked.Here(), asked.GrantedScopes);
        }

        if (passage.Step != GateStep.None)
        {
            return asked.IsSilent
                ? throw OAuthError.Of(passage.Step == GateStep.Consent ? "consent_required" : "interaction_required", "The user has a step to take first.")
                : GateReplies.AskForStep(passage, asked.Here(), asked.GrantedScopes);
        }

        var grant = grants.NewFor(passage, asked.GrantedScopes);
        (grant.RedirectUri, grant.CodeChallenge, grant.Nonce) = (parameters["redirect_uri"], parameters["code_challenge"], parameters["nonce"]);
        var code = codes.Issue(grant);
        await Task.WhenAll(code, gate.Enter(passage));
        return callback.Send(("code", await code));
    }

    /// <summary>The way to the sign-in, or null if the session will do.</summary>
    private async Task<IResult?> SignInFirst(AuthorizeRequest asked, Parameters parameters, Visitor? visitor)
    {
        var hint = parameters["id_token_hint"] is { } token ? await hints.Read(token) ?? throw OAuthError.InvalidRequest("id_token_hint is not valid.") : null;
        var isOtherUser = hint is not null && hint.UserId != visitor?.User.Id;
        var stale = parameters[Destination.StaleParameter];
        if (asked.Provider is null && visitor?.User is { EmailVerified: false } user)
        {
            // Only an app that names a provider takes a user with no proven address. That provider's sign-in asks for one.
            var provider = user.Identities.Find(linked => settings.Providers.Any(known => known.Name == linked.Provider))?.Provider;
            return Reply.Redirect(asked.Here().AfterFreshSignIn(visitor).Via(provider is null ? "/login" : $"/api/auth/{provider}/login"));
        }

        if (visitor is not null && stale is not null && stale != visitor.Session.SignInMark)
        {
            // This is the fresh sign-in that was asked for. Asking again would loop.
            return isOtherUser ? throw OAuthError.Of("login_required", "Another user signed in than id_token_hint names.") : null;
        }

        var needsFresh = asked.WantsFreshSignIn || stale is not null
            || (visitor is not null && (isOtherUser || time.GetUtcNow() - visitor.Session.SignedInAt > asked.MaxAge));
        var isOtherProvider = asked.Provider is not null && asked.Provider != visitor?.Session.Method && !asked.IsSilent;
        if (visitor is not null && !needsFresh && !isOtherProvider)
        {
            return null;
        }

        var here = needsFresh || isOtherProvider || asked.MaxAge is not null ? asked.Here().AfterFreshSignIn(visitor) : asked.Here();
        return Reply.Redirect(here.Via(asked.Provider is null ? "/login" : $"/api/auth/{asked.Provider}/login"));
    }
}
