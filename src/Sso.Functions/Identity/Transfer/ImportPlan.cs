namespace Sso.Functions.Identity.Transfer;

/// <summary>The records that one write stores: an app, or all that the file says of one user.</summary>
/// <param name="Order">Follows from the file alone, so it can mark where to go on.</param>
internal sealed record Step(int Order, List<Entry> Entries);

/// <summary>Sorts a file into steps that do not depend on each other, refusing records that contradict an earlier one.</summary>
internal sealed class ImportPlan
{
    private const int MostRecordsPerUser = 500;

    private readonly Dictionary<string, Step> byKey = [];
    private readonly List<Step> steps = [];

    /// <param name="ownAddress">The importing admin's. It comes last, since replacing that account ends their session.</param>
    public static List<Step> Of(ImportFile file, string? ownAddress)
    {
        var plan = new ImportPlan();
        foreach (var entry in file.Entries.OrderBy(entry => entry is PermissionEntry))
        {
            if (plan.Add(entry, ownAddress) is { } problem)
            {
                file.Report.Fail(entry.Place, problem);
            }
        }

        return [.. plan.steps.OrderBy(step => step.Order)];
    }

    // Apps and users share the keys of ids, as a token's subject may be either.
    private static List<string> KeysOf(Entry entry) => entry switch
    {
        AppEntry { App.Id: var id } => [$"id {id}"],
        PermissionEntry { UserId: var id } => [$"id {id}"],
        UserEntry { User: var user } => [.. user.LookupKeys(), .. user.Id == "" ? [] : new[] { $"id {user.Id}" }],
        _ => [],
    };

    private static string? Contradiction(Entry earlier, Entry later) => (earlier, later) switch
    {
        (AppEntry, _) or (_, AppEntry) => "has the same id",
        (UserEntry { User: var first }, UserEntry { User: var second }) =>
            first.Email != second.Email ? "has the same id or provider account, with another address"
            : second.Id != "" && first.Id != second.Id && earlier.Subject == later.Subject ? "has the same address, with another id"
            : Differ(first.Name, second.Name) ? "has the same address, with another name"
            : Differ(first.PasswordHash, second.PasswordHash) ? "has the same address, with another password"
            : first.Email is null && first.Id != second.Id ? "has the same provider account"
            : first.Permissions.Any(entry => RolesDiffer(entry.Value, second.PermissionFor(entry.Key))) ? "gives this user another role in the same app"
            : null,
        (PermissionEntry first, PermissionEntry second) when first.ClientId == second.ClientId && RolesDiffer(first.Permission, second.Permission) =>
            "gives this user another role in the same app",
        _ => null,
    };

    private static bool Differ(string? first, string? second) => !string.IsNullOrEmpty(first) && !string.IsNullOrEmpty(second) && first != second;

    private static bool RolesDiffer(Permission first, Permission? second) =>
        (first, second) is ({ Status: PermissionStatus.Approved, Role: not Permission.NoRole }, { Status: PermissionStatus.Approved, Role: not Permission.NoRole })
        && first.Role != second.Role;

    private string? Add(Entry entry, string? ownAddress)
    {
        var keys = KeysOf(entry);
        var met = keys.Select(byKey.GetValueOrDefault).OfType<Step>().Distinct().ToList();
        foreach (var earlier in met.SelectMany(step => step.Entries))
        {
            if (Contradiction(earlier, entry) is { } contradiction)
            {
                return $"{entry.Subject}: line {earlier.Place.Line} {contradiction}. That record is used, and this one is not.";
            }
        }

        if (met is [{ Entries.Count: >= MostRecordsPerUser }])
        {
            return $"A file may hold {MostRecordsPerUser} records about one user at most.";
        }

        if (met is [])
        {
            var phase = entry is AppEntry ? 0 : ownAddress is not null && (entry as UserEntry)?.User.Email == ownAddress ? 2 : 1;
            met.Add(new Step((phase * ImportFile.MostRecords) + entry.Place.Number, []));
            steps.Add(met[0]);
        }

        met[0].Entries.Add(entry);
        keys.ForEach(key => byKey[key] = met[0]);
        return null;
    }
}
