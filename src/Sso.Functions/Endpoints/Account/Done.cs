namespace Sso.Functions.Endpoints.Account;

/// <summary>What the account page says after a change. The URL carries only the key, so no link can put words on the page.</summary>
public sealed record Done(string Key, string Message)
{
    public static readonly Done Renamed = new("name", "Your name is saved.");
    public static readonly Done AddressChanged = new("address", "Your new address is confirmed.");
    public static readonly Done PasswordSet = new("password", "Your password is saved, and your other devices are signed out.");
    public static readonly Done PasswordRemoved = new("password-removed", "Your password is removed.");
    public static readonly Done Linked = new("linked", "That account is linked. You can now sign in with it.");
    public static readonly Done Unlinked = new("unlinked", "That account is unlinked.");
    public static readonly Done SessionEnded = new("session", "That device is signed out.");
    public static readonly Done OthersEnded = new("sessions", "Your other devices are signed out.");

    private static readonly Done[] All = [Renamed, AddressChanged, PasswordSet, PasswordRemoved, Linked, Unlinked, SessionEnded, OthersEnded];

    public static Done? Find(string? key) => Array.Find(All, done => done.Key == key);

    public IResult Redirect() => Reply.Redirect($"/account?done={Key}");
}
