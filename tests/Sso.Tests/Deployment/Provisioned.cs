using System.Text.RegularExpressions;

namespace Sso.Tests.Deployment;

/// <summary>The resources that <c>azd provision</c> would ask Azure for, worked out offline by <c>bicep snapshot</c>.</summary>
internal sealed class Provisioned(JsonArray resources)
{
    public const string ClientId = "11111111-1111-1111-1111-111111111111";

    /// <summary>What only Azure can evaluate, and a sample of each.</summary>
    private static readonly (string Expression, string Sample)[] Samples =
    [
        ("@secure()", ""),
        ("utcNow()", "'20300102T030405Z'"),
        ("environment().suffixes.keyvaultDns", "'.vault.example'"),
        ("environment().suffixes.storage", "'storage.example'"),
        ("identity.outputs.clientId", $"'{ClientId}'"),
        ("storage.outputs.name", "'stsso'"),
        ("vault.outputs.name", "'kv-sso'"),
        ("app.outputs.hostName", "'sso.apps.example'"),
        ("monitoring.outputs.connectionString", "'InstrumentationKey=sample'"),
        ("acs!.outputs.sender", "'DoNotReply@acs.example'"),
        ("acs!.outputs.endpoint", "'https://acs.example'"),
    ];

    private static readonly string Infra = Path.Combine(TestRun.Repository, "infra");
    private static readonly Lazy<Task<string>> Bicep = new(async () =>
    {
        await ChildProcess.Run("dotnet", ["restore", "infra/cli"], patience: TimeSpan.FromMinutes(5));
        return (await ChildProcess.Run("dotnet", ["msbuild", "infra/cli", "-getProperty:BicepCli"])).Trim();
    });

    /// <summary>As the template writes them.</summary>
    public Dictionary<string, string> AppSettings =>
        Properties("Microsoft.Web/sites/config").AsObject().ToDictionary(setting => setting.Key, setting => (string)setting.Value!);

    /// <summary>As the app gets them, with each vault reference replaced by the secret that the template stores.</summary>
    public Dictionary<string, string> Environment => AppSettings.ToDictionary(setting => setting.Key, setting =>
        Regex.Match(setting.Value, @"^@Microsoft\.KeyVault\(SecretUri=https://kv-sso\.vault\.example/secrets/([A-Za-z0-9-]+)/\)$")
            is { Success: true } reference
            ? (string)All("Microsoft.KeyVault/vaults/secrets")
                .Single(secret => $"{secret["name"]}".EndsWith($"/{reference.Groups[1]}"))["properties"]!["value"]!
            : setting.Value);

    /// <param name="azdEnvironment">What <c>azd env set</c> was given.</param>
    public static async Task<Provisioned> With(Dictionary<string, string> azdEnvironment)
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "The template is checked on Linux.");
        var folder = TestRun.NewFolder();
        Directory.CreateDirectory(Path.Combine(folder, "modules"));
        foreach (var file in Directory.GetFiles(Infra, "*.bicep", SearchOption.AllDirectories))
        {
            var text = Samples.Aggregate(File.ReadAllText(file), (text, sample) => text.Replace(sample.Expression, sample.Sample));
            File.WriteAllText(Path.Combine(folder, Path.GetRelativePath(Infra, file)), text);
        }

        File.WriteAllLines(Path.Combine(folder, "test.bicepparam"), ["using 'main.bicep'", .. Parameters(azdEnvironment)]);
        await ChildProcess.Run(await Bicep.Value, ["snapshot", "test.bicepparam", "--subscription-id", ClientId, "--tenant-id", ClientId], folder);
        return new(JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "test.snapshot.json")))!["predictedResources"]!.AsArray());
    }

    public IEnumerable<JsonNode> All(string type) => resources.OfType<JsonNode>().Where(resource => (string?)resource["type"] == type);

    public JsonNode Properties(string type) => All(type).Single()["properties"]!;

    /// <summary>As azd reads the parameters file: variables are filled in, and a parameter that comes out empty keeps its default.</summary>
    private static IEnumerable<string> Parameters(Dictionary<string, string> given)
    {
        var variables = new Dictionary<string, string>(given) { ["AZURE_ENV_NAME"] = "test", ["AZURE_LOCATION"] = "westeurope" };
        var template = File.ReadAllText(Path.Combine(Infra, "main.bicep"));
        foreach (var (name, parameter) in JsonNode.Parse(File.ReadAllText(Path.Combine(Infra, "main.parameters.json")))!["parameters"]!.AsObject())
        {
            var value = Regex.Replace($"{parameter!["value"]}", @"\$\{(\w+)\}", variable => variables.GetValueOrDefault(variable.Groups[1].Value, ""));
            if (value != "")
            {
                yield return template.Contains($"param {name} string") ? $"param {name} = '''{value}'''" : $"param {name} = json('''{value}''')";
            }
        }
    }
}
