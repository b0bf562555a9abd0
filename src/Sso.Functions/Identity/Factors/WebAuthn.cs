using System.Buffers.Text;
using System.Text;
using Fido2NetLib;
using Fido2NetLib.Objects;

namespace Sso.Functions.Identity.Factors;

/// <summary>
/// Speaks WebAuthn's JSON to the browser, and has the Fido2 library verify its answers (WebAuthn §7). Each verification
/// returns the challenge that was signed, for the caller to spend.
/// </summary>
[Singleton]
public sealed class WebAuthn(SsoSettings settings)
{
    // Far above any real answer, and too small to nest CBOR deep enough to exhaust the stack.
    private const int LongestPart = 3000;
    private static readonly PubKeyCredParam[] Algorithms = [PubKeyCredParam.Ed25519, PubKeyCredParam.ES256, PubKeyCredParam.RS256];
    private static readonly string[] Transports = ["usb", "nfc", "ble", "smart-card", "hybrid", "internal"];

    private string Host => new Uri(settings.Issuer).IdnHost;

    private Fido2 Library => new(new Fido2Configuration { RPID = Host, RPName = settings.Brand.Name, Origins = new HashSet<string> { settings.Issuer } });

    public static JsonArray Describe(IEnumerable<Passkey> passkeys) => passkeys
        .Select(passkey => new JsonObject { ["type"] = "public-key", ["id"] = Base64Url.EncodeToString(passkey.Id), ["transports"] = passkey.Transports.ToJsonArray() })
        .ToJsonArray();

    /// <summary>Which passkey an answer claims to be from, and whose. A browser that was given a list may leave the user out.</summary>
    public static (byte[] Id, string? UserId) ClaimOf(JsonObject credential) =>
        (Bytes(credential, "id"), Response(credential).Text("userHandle") is null ? null : Encoding.ASCII.GetString(Bytes(Response(credential), "userHandle")));

    public JsonObject RequestOptions(string challenge) => new() { ["challenge"] = challenge, ["rpId"] = Host, ["userVerification"] = "required" };

    public JsonObject CreationOptions(string challenge, User user) => new()
    {
        ["challenge"] = challenge,
        ["rp"] = new JsonObject { ["id"] = Host, ["name"] = settings.Brand.Name },
        ["user"] = new JsonObject
        {
            ["id"] = Base64Url.EncodeToString(Encoding.ASCII.GetBytes(user.Id)),
            ["name"] = user.ShownEmail() ?? user.Name,
            ["displayName"] = user.Name,
        },
        ["pubKeyCredParams"] = Algorithms.Select(algorithm => new JsonObject { ["type"] = "public-key", ["alg"] = (int)algorithm.Alg }).ToJsonArray(),
        ["excludeCredentials"] = Describe(user.Passkeys),
        ["authenticatorSelection"] = new JsonObject { ["residentKey"] = "required", ["requireResidentKey"] = true, ["userVerification"] = "required" },
        ["attestation"] = "none",
    };

    /// <summary>Null unless the answer is a new credential for this service, made with user verification.</summary>
    public Task<(Passkey Passkey, string Challenge)?> VerifyCreation(JsonObject credential, string name) => OrNull<(Passkey, string)>(async () =>
    {
        var response = Response(credential);
        var raw = new AuthenticatorAttestationRawResponse
        {
            Id = credential.Text("id"),
            RawId = Bytes(credential, "id"),
            Type = PublicKeyCredentialType.PublicKey,
            Response = new() { AttestationObject = Bytes(response, "attestationObject"), ClientDataJson = Bytes(response, "clientDataJSON"), Transports = [] },
        };
        var parsed = AuthenticatorAttestationResponse.Parse(raw);
        // None was asked for, and checking a certificate chain could fetch URLs of the sender's choosing.
        if (parsed.AttestationObject is not { Fmt: "none" or "packed" } attestation || attestation.AttStmt["x5c"] is not null)
        {
            return null;
        }

        var options = new CredentialCreateOptions
        {
            Challenge = parsed.Challenge,
            Rp = new PublicKeyCredentialRpEntity(Host, settings.Brand.Name),
            User = new Fido2User(),
            PubKeyCredParams = Algorithms,
            AuthenticatorSelection = new AuthenticatorSelection { UserVerification = UserVerificationRequirement.Required },
        };
        // A passkey is only ever looked for on its own user, so the same id on another account misleads nobody.
        var made = await Library.MakeNewCredentialAsync(
            new() { AttestationResponse = raw, OriginalOptions = options, IsCredentialIdUniqueToUserCallback = (_, _) => Task.FromResult(true) });
        var passkey = new Passkey
        {
            Id = made.Id,
            PublicKey = made.PublicKey,
            Name = name,
            SignCount = made.SignCount,
            IsBackupEligible = made.IsBackupEligible,
            Transports = [.. Transports.Intersect(response.Texts("transports") ?? [])],
        };
        return (passkey, Base64Url.EncodeToString(parsed.Challenge));
    });

    /// <summary>Null unless the passkey signed this answer, for this service and with user verification.</summary>
    public Task<(uint SignCount, string Challenge)?> VerifyUse(JsonObject credential, Passkey passkey) => OrNull<(uint, string)>(async () =>
    {
        var response = Response(credential);
        var raw = new AuthenticatorAssertionRawResponse
        {
            Id = credential.Text("id"),
            RawId = passkey.Id,
            Type = PublicKeyCredentialType.PublicKey,
            Response = new()
            {
                AuthenticatorData = Bytes(response, "authenticatorData"),
                ClientDataJson = Bytes(response, "clientDataJSON"),
                Signature = Bytes(response, "signature"),
            },
        };
        var challenge = AuthenticatorAssertionResponse.Parse(raw).Challenge;
        var used = await Library.MakeAssertionAsync(new()
        {
            AssertionResponse = raw,
            OriginalOptions = new AssertionOptions { Challenge = challenge, RpId = Host, UserVerification = UserVerificationRequirement.Required },
            StoredPublicKey = passkey.PublicKey,
            StoredSignatureCounter = passkey.SignCount,
            IsUserHandleOwnerOfCredentialIdCallback = (_, _) => Task.FromResult(true),
        });
        return (used.SignCount, Base64Url.EncodeToString(challenge));
    });

    private static JsonObject Response(JsonObject credential) => credential["response"] as JsonObject ?? throw Damaged();

    private static byte[] Bytes(JsonObject json, string name) =>
        json.Text(name) is { Length: <= LongestPart } text && Base64Url.IsValid(text) ? Base64Url.DecodeFromChars(text) : throw Damaged();

    private static RefusalException Damaged() => Refusal.Invalid("The browser's answer could not be read. Try again.", PasskeyChecks.Refused);

    // The library's parsers meet malformed input with exceptions of many types, and make no calls that could fail otherwise.
    private static async Task<T?> OrNull<T>(Func<Task<T?>> verify) where T : struct
    {
        try
        {
            return await verify();
        }
        catch (Exception e) when (e is not (RefusalException or TypeLoadException or TypeInitializationException or IOException))
        {
            return null;
        }
    }
}
