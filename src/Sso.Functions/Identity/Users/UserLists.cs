namespace Sso.Functions.Identity.Users;

/// <summary>A user on a list, with the app that the list entry is about.</summary>
public sealed record Listed(User User, string? ClientId);

/// <summary>Pages through users by their listings. The rows read depend on the page, not on how many users there are.</summary>
[Singleton]
public sealed class UserLists(StorageClients storage, UserStore users, TimeProvider time)
{
    internal const string TableName = "listings";
    private const int MostQueries = 25;
    private const char ByAddress = 'a', ByName = 'n';

    private readonly Table<Listing> table = new(storage, TableName, StoredJson.Default.Listing);

    public Task<Slice<Listed>> Everyone(ListQuery query) => Read(Listing.Users, query, null);

    /// <summary>Those given a role here, which leaves out the ones named in <c>Sso__AdminEmails</c>.</summary>
    public Task<Slice<Listed>> AppointedAdmins(ListQuery query) => Read(Listing.Admins, query, null);

    /// <summary>Everyone with a permission of any status for the app.</summary>
    public Task<Slice<Listed>> Members(string clientId, ListQuery query) => Read(Listing.MembersOf(clientId), query, null);

    /// <summary>Oldest first, or by address when searching.</summary>
    public Task<Slice<Listed>> PendingRequests(ListQuery query, Func<string, bool> includesApp) =>
        Read(string.IsNullOrWhiteSpace(query.Search) ? Listing.Queue : Listing.Requests, query, includesApp);

    // A search reads the addresses that match, then the names.
    private async Task<Slice<Listed>> Read(string list, ListQuery query, Func<string, bool>? includesApp)
    {
        var term = Listing.TermOf(query.Search ?? "");
        var position = Cursor.Decode($"{list}\n{term}", query.Cursor) ?? $"{ByAddress}";
        List<Listed> found = [];
        for (var queries = 0; queries < MostQueries && found.Count < query.Limit; queries++)
        {
            var byName = position[0] == ByName;
            var slice = await table.Query(
                Filter(byName ? Listing.NamesOf(list) : list, term), query.Limit - found.Count, position.Length > 1 ? position[1..] : null);
            var listed = await Task.WhenAll(slice.Items.Where(listing => includesApp?.Invoke(listing.ClientId!) ?? true).Select(Resolve));
            found.AddRange(listed.OfType<Listed>().Where(entry => Matches(entry.User, term, byName)));
            if (slice.Next is null && (byName || term == ""))
            {
                return new(found, null);
            }

            position = slice.Next is null ? $"{ByName}" : position[0] + slice.Next;
        }

        return new(found, Cursor.Encode($"{list}\n{term}", position));
    }

    private static FormattableString Filter(string list, string term)
    {
        var (partition, row) = Listing.Start(list, term);
        return term == ""
            ? (FormattableString)$"PartitionKey ge {partition} and PartitionKey lt {partition + RowKey.Last}"
            : $"PartitionKey eq {partition} and RowKey ge {row} and RowKey lt {row + RowKey.Last}";
    }

    private static bool Matches(User user, string term, bool byName) =>
        Listing.AddressTermOf(user).StartsWith(term, StringComparison.Ordinal)
            ? !byName
            : byName && Listing.TermOf(user.Name).StartsWith(term, StringComparison.Ordinal);

    private async Task<Listed?> Resolve(Listing listing)
    {
        var user = await users.Find(listing.UserId);
        if (user is not null && Listing.Of(user).ContainsKey(listing.Row!.Key))
        {
            return new Listed(user, listing.ClientId);
        }

        // A young one may belong to a change that is still under way; an old one was left by a crash.
        if (time.GetUtcNow() - listing.WrittenAt > TimeSpan.FromMinutes(10))
        {
            await table.Delete(listing);
        }

        return null;
    }
}
