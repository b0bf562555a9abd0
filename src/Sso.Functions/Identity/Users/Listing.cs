using System.Globalization;

namespace Sso.Functions.Identity.Users;

/// <summary>An index row: puts a user on a list, sorted by a term. All of a user's listings follow from the user's row.</summary>
internal sealed class Listing : Document
{
    public const string Users = "users";
    public const string Admins = "admins";
    /// <summary>Pending requests by address.</summary>
    public const string Requests = "requests";
    /// <summary>Pending requests, oldest first.</summary>
    public const string Queue = "queue";

    public required string UserId { get; set; }
    public string? ClientId { get; set; }
    public DateTimeOffset WrittenAt { get; set; }

    public static string MembersOf(string clientId) => $"members:{RowKey.Escape(clientId)}";

    public static string NamesOf(string list) => $"names:{list}";

    public static string TermOf(string text) => text.Trim().Normalized().ToLowerInvariant();

    /// <summary>A list is spread over partitions by its terms' first character, which keeps it in order.</summary>
    public static RowKey Start(string list, string term)
    {
        var escaped = RowKey.Escape(term).Clip(200);
        return new RowKey($"{list}!{escaped.Clip(1)}", escaped);
    }

    public static Dictionary<RowKey, Listing> Of(User? user)
    {
        Dictionary<RowKey, Listing> listings = [];
        if (user is null or { Status: UserStatus.Deleted })
        {
            return listings;
        }

        AddSearchable(Users, null);
        if (user.AdminRole != AdminRole.None)
        {
            AddSearchable(Admins, null);
        }

        foreach (var (clientId, permission) in user.Permissions)
        {
            AddSearchable(MembersOf(clientId), clientId);
            if (permission.Status == PermissionStatus.Pending)
            {
                AddSearchable(Requests, clientId);
                Add(Queue, (permission.RequestedAt ?? user.CreatedAt).UtcTicks.ToString("D19", CultureInfo.InvariantCulture), clientId);
            }
        }

        return listings;

        void AddSearchable(string list, string? clientId)
        {
            Add(list, AddressTermOf(user), clientId);
            if (!AddressTermOf(user).StartsWith(TermOf(user.Name), StringComparison.Ordinal))
            {
                Add(NamesOf(list), TermOf(user.Name), clientId);
            }
        }

        void Add(string list, string term, string? clientId)
        {
            var start = Start(list, term);
            var key = start with { Row = $"{start.Row}!{RowKey.Escape(user.Id)}!{(clientId is null ? "" : Secrets.Hash(clientId)[..12])}" };
            listings[key] = new Listing { UserId = user.Id, ClientId = clientId };
        }
    }

    public static string AddressTermOf(User user) => TermOf(user.ShownEmail() ?? user.Id);
}
