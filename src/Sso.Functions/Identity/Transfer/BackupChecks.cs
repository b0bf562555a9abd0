using System.Buffers.Text;
using Fido2NetLib.Objects;
using static Sso.Functions.Identity.Transfer.EntryValues;

namespace Sso.Functions.Identity.Transfer;

/// <summary>A backup may have been edited or damaged, so nothing in it is stored that the service could not have made.</summary>
internal static class BackupChecks
{
    public static bool IsDigest(string? text) => text is { Length: 43 } && RowKey.Escape(text) == text && Base64Url.IsValid(text);

    public static void RequireSound(User user)
    {
        UserId(user.Id, "id");
        Require(Enum.IsDefined(user.Status), "status");
        Require(Enum.IsDefined(user.AdminRole), "adminRole");
        Require(user.FormerKeys.Count <= 100 && user.FormerKeys.All(IsDigest), "formerKeys");
        Require(user.Picture is null || WebAddress.OriginOf(user.Picture) is not null, "picture");
        Require(user.UnprovenEmail is not { Length: > 320 }, "unprovenEmail");
        Require(user.Passkeys.All(IsSound), "passkeys");
        Require(user.Authenticator is null || IsSound(user.Authenticator), "authenticator");
        Require(user.Permissions.All(entry => Ids.IsValid(entry.Key) && IsSound(entry.Value)), "permissions");
        RequireSound(user.Identities);
        Hash(user.PasswordHash, "passwordHash");
        user.Email = user.Email is null ? null : Address(user.Email);
        user.EmailVerified &= user.Email is not null;
        user.Name = Name(user.Name);
        user.Authenticator?.WrongCodes.Clear();
        Require(user.Status != UserStatus.Deleted || !user.SignInMethods().Any(), "status");
        Require(user.Status == UserStatus.Deleted || user.SignInMethods().Any(), "email");
    }

    public static void RequireSound(List<LinkedIdentity> identities) => Require(
        identities.Count <= 50 && identities.DistinctBy(identity => (identity.Provider, identity.Subject)).Count() == identities.Count
        && identities.All(identity => Ids.IsValid(identity.Provider) && IsLine(identity.Subject) && (identity.LegacyId is null || IsLine(identity.LegacyId))),
        "the linked providers");

    private static bool IsSound(Permission permission) =>
        Enum.IsDefined(permission.Status) && AppFields.AsWord(permission.Role) is not null && permission.Reason is not { Length: > 500 }
        && (permission.LegacySubject is null || IsLine(permission.LegacySubject));

    private static bool IsSound(Passkey passkey)
    {
        try
        {
            _ = new CredentialPublicKey(passkey.PublicKey);
            return passkey.Id.Length is > 0 and <= 1023 && IsLine(passkey.Name);
        }
        // The library has no one exception for a key that it cannot read.
        catch (Exception e) when (e is not (TypeLoadException or TypeInitializationException or IOException))
        {
            return false;
        }
    }

    private static bool IsSound(Authenticator authenticator) =>
        IsLine(authenticator.DataKey.KeyId) && authenticator is { DataKey.Value.Length: >= 256 and <= 512, EncryptedSecret.Length: > 0 };

    private static bool IsLine(string text) => text.Length is > 0 and <= 400 && !text.Any(char.IsControl);

    private static void Require(bool isSound, string field)
    {
        if (!isSound)
        {
            throw Refusal.Invalid($"This user has a missing or malformed value in {field}.");
        }
    }
}
