namespace Sso.Functions.Web;

/// <summary>Gives a failure the shape that the endpoint's callers expect.</summary>
[Singleton]
public sealed class ErrorReplies(SsoSettings settings)
{
    public static bool IsCuredBySigningIn(string code) => code is "UNAUTHORIZED" or "MFA_REQUIRED" or Visitor.SignInAgain;

    public IResult For(HttpRequest request, Errors shape, Failure failure)
    {
        failure.AddHeaders(request.HttpContext.Response);
        if (failure.Status == StatusCodes.Status429TooManyRequests && !(shape == Errors.Page && request.AcceptsHtml()))
        {
            return Reply.Json(TooMany(request, failure), failure.Status);
        }

        if (shape == Errors.OAuth)
        {
            var (error, description) = failure.ToOAuthError();
            return Reply.Json(new JsonObject { ["error"] = error, ["error_description"] = description }, failure.Status);
        }

        return shape == Errors.Api || (request.HasJsonBody() && !request.AcceptsHtml())
            ? Reply.Json(new JsonObject { ["error"] = failure.ToApiError() }, failure.Status)
            : IsCuredBySigningIn(failure.Code) ? ToSignIn(request, failure.Code)
            : Reply.Page(new ErrorPage { Failure = failure }, failure.Status);
    }

    private static JsonObject TooMany(HttpRequest request, Failure failure) =>
        request.Path.StartsWithSegments("/oauth") || request.Path.StartsWithSegments("/healthz")
            ? new() { ["success"] = false, ["error"] = failure.ToApiError().With("retry_after", failure.RetryAfterSeconds) }
            : new() { ["error"] = "rate_limit_exceeded", ["error_description"] = failure.Message, ["retry_after"] = failure.RetryAfterSeconds };

    // A form cannot be sent again by a redirect, so its user returns to the page that held it.
    private IResult ToSignIn(HttpRequest request, string code)
    {
        var here = request.IsRead() ? request.Path.ToUriComponent() + request.QueryString : request.Header("Referer");
        var destination = new Destination(Destinations.LocalUrl(here, settings) ?? "/");
        var visitor = request.State().Visitor;
        return Reply.Redirect(code switch
        {
            "MFA_REQUIRED" => destination.Via("/login/mfa"),
            Visitor.SignInAgain => destination.AfterFreshSignIn(visitor).Via("/login", visitor?.User.Email),
            _ => destination.Via("/login"),
        });
    }
}
