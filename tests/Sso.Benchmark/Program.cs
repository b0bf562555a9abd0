using Sso.Benchmark;
using Sso.Benchmark.Sections;

Dictionary<string, Func<Task>> sections = new()
{
    ["rates"] = Rates.Run,
    ["calls"] = Calls.Run,
    ["start"] = StartUp.Run,
    ["scale"] = Scale.Run,
};
if (args.Except(sections.Keys).Any() || !OperatingSystem.IsLinux())
{
    Console.Error.WriteLine($"Usage, on Linux: dotnet run -c Release --project tests/Sso.Benchmark [-- {string.Join(" | ", sections.Keys)} ...]");
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} cores, .NET {Environment.Version}, {Load.Users} users, medians of {Load.Runs} runs of {Load.RunTime.TotalSeconds} s.");
foreach (var name in args.Length > 0 ? args : [.. sections.Keys])
{
    await sections[name]();
}

return 0;
