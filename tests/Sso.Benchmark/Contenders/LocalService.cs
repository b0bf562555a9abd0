using Sso.Local;

namespace Sso.Benchmark.Contenders;

internal sealed class LocalService() : Service("Sso.Local")
{
    protected override Task Launch(Dictionary<string, string> settings)
    {
        var folder = Directory.CreateTempSubdirectory("sso-benchmark-");
        AtEnd(() => folder.Delete(recursive: true));
        return Run("dotnet", folder.FullName, [typeof(LocalHost).Assembly.Location, "--port", $"{ChoosePort()}"], settings);
    }
}
