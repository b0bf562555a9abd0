using System.Diagnostics.Metrics;

namespace Sso.Functions.Platform.Telemetry;

[Singleton]
public sealed class SsoMetrics
{
    public const string MeterName = "Sso";

    private readonly Counter<long> signIns;
    private readonly Counter<long> tokens;
    private readonly Counter<long> failures;

    public SsoMetrics(IMeterFactory meters)
    {
        var meter = meters.Create(MeterName);
        signIns = meter.CreateCounter<long>("sso.sign_ins", description: "Completed sign-ins.");
        tokens = meter.CreateCounter<long>("sso.tokens", description: "Token replies.");
        failures = meter.CreateCounter<long>("sso.failures", description: "Refused sign-ins and requests, and notices given up.");
    }

    public void SignedIn(string method) => signIns.Add(1, new KeyValuePair<string, object?>("method", method));

    public void IssuedTokens(string grantType) => tokens.Add(1, new KeyValuePair<string, object?>("grant_type", grantType));

    public void Failed(string code) => failures.Add(1, new KeyValuePair<string, object?>("code", code));
}
