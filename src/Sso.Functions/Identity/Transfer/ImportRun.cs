namespace Sso.Functions.Identity.Transfer;

/// <summary>What all steps of one import share.</summary>
/// <param name="Apps">Those that are stored, and those that the file adds.</param>
internal sealed record ImportRun(Administrator Admin, bool IsDry, AppSet Apps, DateTimeOffset Now);
