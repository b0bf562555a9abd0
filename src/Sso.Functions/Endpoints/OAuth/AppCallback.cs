namespace Sso.Functions.Endpoints.OAuth;

/// <summary>Sends an authorization response to a redirect URI that has been checked.</summary>
internal sealed class AppCallback(string redirectUri, Parameters request, string issuer)
{
    public IResult Send(params (string Name, string? Value)[] response)
    {
        // RFC 9207: iss lets an app with several providers tell which one answered.
        (string Name, string? Value)[] fields = [.. response, ("state", request.All("state") is [var state, ..] ? state : null), ("iss", issuer)];
        return request.All("response_mode") is ["form_post"]
            ? Reply.Page(new FormPostPage { Action = redirectUri, Fields = fields })
            : Reply.Redirect(Url.With(redirectUri, fields));
    }
}
