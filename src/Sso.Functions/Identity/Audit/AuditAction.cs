namespace Sso.Functions.Identity.Audit;

public static class AuditAction
{
    public const string SignedIn = "sign_in";
    public const string SignInFailed = "sign_in_failed";
    public const string SignedOut = "sign_out";
    public const string TokenReplayed = "token_replayed";
    public const string RedirectUriRefused = "redirect_uri_refused";

    public const string AccessRequested = "access_requested";
    public const string AccessAutoApproved = "access_auto_approved";
    public const string AccessApproved = "access_approved";
    public const string AccessDenied = "access_denied";
    public const string AccessRevoked = "access_revoked";
    public const string AccessInvited = "access_invited";
    public const string DeviceApproved = "device_approved";

    public const string AppCreated = "app_created";
    public const string AppUpdated = "app_updated";
    public const string AppSecretRegenerated = "app_secret_regenerated";
    public const string AppDeleted = "app_deleted";

    public const string NameChanged = "name_changed";
    public const string AddressChanged = "address_changed";
    public const string PasswordChanged = "password_changed";
    public const string PasswordRemoved = "password_removed";
    public const string ProviderLinked = "provider_linked";
    public const string ProviderUnlinked = "provider_unlinked";
    public const string PasskeyAdded = "passkey_added";
    public const string PasskeyRenamed = "passkey_renamed";
    public const string PasskeyRemoved = "passkey_removed";
    public const string AuthenticatorAdded = "authenticator_added";
    public const string AuthenticatorRemoved = "authenticator_removed";
    public const string RecoveryCodesRenewed = "recovery_codes_renewed";
    public const string RecoveryCodeUsed = "recovery_code_used";
    public const string FactorsReset = "factors_reset";

    public const string UserDisabled = "user_disabled";
    public const string UserEnabled = "user_enabled";
    public const string UserSignedOutEverywhere = "user_signed_out_everywhere";
    public const string UserDeleted = "user_deleted";
    public const string AdminAdded = "admin_added";
    public const string AdminRemoved = "admin_removed";
    public const string Imported = "imported";
    public const string Exported = "exported";
}
