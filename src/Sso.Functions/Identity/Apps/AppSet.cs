namespace Sso.Functions.Identity.Apps;

/// <summary>All apps, as read at one moment.</summary>
public sealed class AppSet(IReadOnlyList<App> apps)
{
    private readonly Dictionary<string, App> byId = apps.ToDictionary(app => app.Id);
    private ILookup<string, App>? byOrigin;

    public IReadOnlyList<App> Items { get; } = apps;

    public App? Find(string? id) => id is null ? null : byId.GetValueOrDefault(id);

    /// <summary>The active apps that own the origin of <paramref name="url"/>.</summary>
    public IReadOnlyList<App> At(string? url)
    {
        byOrigin ??= Items.Where(app => app.IsActive()).SelectMany(app => app.Origins(), (app, origin) => (app, origin))
            .ToLookup(pair => pair.origin, pair => pair.app);
        return WebAddress.OriginOf(url) is { } origin ? [.. byOrigin[origin]] : [];
    }

    /// <summary>A page of the apps whose name or id starts with the search, by name.</summary>
    public Slice<App> Search(ListQuery query)
    {
        var (term, after) = (query.Search?.Trim() ?? "", Cursor.Decode("apps", query.Cursor));
        var page = Items
            .Where(app => app.Name.StartsWith(term, StringComparison.OrdinalIgnoreCase) || app.Id.StartsWith(term, StringComparison.Ordinal))
            .Where(app => string.CompareOrdinal(PositionOf(app), after) > 0)
            .OrderBy(PositionOf, StringComparer.Ordinal).Take(query.Limit + 1).ToList();
        return new([.. page.Take(query.Limit)], page.Count > query.Limit ? Cursor.Encode("apps", PositionOf(page[^2])) : null);
    }

    private static string PositionOf(App app) => $"{app.Name.ToUpperInvariant()}\n{app.Id}";
}
