// An API that checks the access token by itself, against the service's published keys.
// That costs no call per request, but a logout or a new role shows only when the token expires.
using System.Security.Claims;

var builder = WebApplication.CreateBuilder(args);
builder.Logging.SetMinimumLevel(LogLevel.Warning);

builder.Services.AddAuthentication().AddJwtBearer(options =>
{
    options.Authority = builder.Configuration["SSO_ISSUER"];
    options.Audience = builder.Configuration["CLIENT_ID"];
    options.RequireHttpsMetadata = !new Uri(options.Authority!).IsLoopback;
    options.MapInboundClaims = false;
    options.TokenValidationParameters.RoleClaimType = "role";
    options.TokenValidationParameters.ValidTypes = ["at+jwt"]; // An ID token has the same issuer and audience (RFC 9068 §4).
});

builder.Services.AddAuthorizationBuilder()
    .AddPolicy("member", policy => policy.RequireClaim("permissionStatus", "approved"))
    .AddPolicy("admin", policy => policy.RequireClaim("permissionStatus", "approved").RequireRole("admin"));

var app = builder.Build();
app.UseFileServer();

app.MapGet("/api/orders", (ClaimsPrincipal user) => new { customer = user.FindFirstValue("sub"), open = 2 }).RequireAuthorization("member");
app.MapGet("/api/revenue", () => new { total = 1280 }).RequireAuthorization("admin");

app.Run();
