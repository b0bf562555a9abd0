namespace Sso.Functions.Identity.Users;

/// <param name="User">Null for an address in the settings that has never signed in.</param>
public sealed record AdminEntry(string Address, AdminRole Role, User? User, bool IsNamedInSettings);

/// <summary>Lists the admins, whether appointed or named in the settings. They are few, so it reads them all.</summary>
[Singleton]
public sealed class AdminDirectory(UserStore users, UserLists lists, Admins admins, SsoSettings settings)
{
    private const string List = "admins";

    public AdminEntry EntryOf(User user) => new(user.ShownEmail() ?? user.Id, admins.RoleHeldBy(user), user, admins.IsNamedInSettings(user.Email));

    public async Task<Slice<AdminEntry>> Search(ListQuery query)
    {
        var (term, after) = (Listing.TermOf(query.Search ?? ""), Cursor.Decode(List, query.Cursor));
        var page = (await All()).DistinctBy(entry => entry.Address)
            .Where(entry => Starts(entry.Address) || Starts(entry.User?.Name ?? ""))
            .Where(entry => string.CompareOrdinal(entry.Address, after) > 0)
            .OrderBy(entry => entry.Address, StringComparer.Ordinal).Take(query.Limit + 1).ToList();
        return new([.. page.Take(query.Limit)], page.Count > query.Limit ? Cursor.Encode(List, page[^2].Address) : null);

        bool Starts(string text) => Listing.TermOf(text).StartsWith(term, StringComparison.Ordinal);
    }

    private async Task<List<AdminEntry>> All()
    {
        List<AdminEntry> all = [.. await Task.WhenAll(settings.AdminEmails.Select(async address =>
            new AdminEntry(address, AdminRole.SuperAdmin, await users.FindByAddress(address), true)))];
        string? cursor = null;
        do
        {
            var appointed = await lists.AppointedAdmins(new ListQuery(200, cursor));
            all.AddRange(appointed.Items.Select(listed => EntryOf(listed.User)));
            cursor = appointed.Next;
        }
        while (cursor is not null);

        return all;
    }
}
