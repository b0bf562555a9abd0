using System.Buffers.Text;
using System.Formats.Cbor;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Sso.Tests.Support;

/// <summary>A passkey and the browser's part in using it, for tests that need no Chromium.</summary>
public sealed class VirtualKey(Site site)
{
    private readonly ECDsa key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
    private readonly byte[] id = RandomNumberGenerator.GetBytes(32);

    public string Origin { get; set; } = site.Issuer;
    public string? UserHandle { get; set; }
    public bool VerifiesUser { get; set; } = true;
    public bool IsSynced { get; set; }
    public uint SignCount { get; set; }

    /// <summary>Enrols a person who has just signed in.</summary>
    public static async Task<VirtualKey> Enrol(Person person, string name = "Laptop")
    {
        var key = new VirtualKey(person.Site);
        (await key.Add(person, name)).Expect(303);
        return key;
    }

    public async Task<Reply> Add(UserAgent browser, string name = "Laptop") =>
        await browser.PostForm("/account/passkeys", new { name, credential = await Create(browser) });

    public async Task<Reply> SignIn(UserAgent browser) => await browser.PostForm("/login/passkey", new { credential = await Answer(browser) });

    /// <summary>Presses the passkey button of a page, and gives wherever that leads.</summary>
    public async Task<Reply> UseAt(UserAgent browser, Reply page) => await browser.Submit(page, new { credential = await Answer(browser) });

    /// <summary>Asks for a challenge, and gives what the page's script would post as a new credential.</summary>
    public async Task<string> Create(UserAgent browser)
    {
        var options = (await browser.Post("/account/passkeys/options")).Expect(200);
        UserHandle = options["user.id"];
        var point = key.ExportParameters(includePrivateParameters: false).Q;
        // A COSE key: EC2, ES256, P-256, x and y.
        byte[] publicKey = [0xA5, 0x01, 0x02, 0x03, 0x26, 0x20, 0x01, 0x21, 0x58, 0x20, .. point.X!, 0x22, 0x58, 0x20, .. point.Y!];
        var cbor = new CborWriter();
        cbor.WriteStartMap(3);
        Array.ForEach(["fmt", "none", "attStmt"], cbor.WriteTextString);
        cbor.WriteEncodedValue([0xA0]);
        cbor.WriteTextString("authData");
        cbor.WriteByteString([.. AuthenticatorData(options["rp.id"]!, extraFlags: 0x40), .. new byte[16], 0, (byte)id.Length, .. id, .. publicKey]);
        cbor.WriteEndMap();
        return Credential(new { clientDataJSON = Text(ClientData("create", options)), attestationObject = Text(cbor.Encode()), transports = new[] { "usb" } });
    }

    /// <summary>Asks for a challenge, and gives what the page's script would post as its answer.</summary>
    public async Task<string> Answer(UserAgent browser)
    {
        var options = (await browser.Post("/login/passkey/options")).Expect(200);
        var (client, data) = (ClientData("get", options), AuthenticatorData(options["rpId"]!, extraFlags: 0));
        var signature = key.SignData([.. data, .. SHA256.HashData(client)], HashAlgorithmName.SHA256, DSASignatureFormat.Rfc3279DerSequence);
        return Credential(new { clientDataJSON = Text(client), authenticatorData = Text(data), signature = Text(signature), userHandle = UserHandle });
    }

    private static string Text(byte[] bytes) => Base64Url.EncodeToString(bytes);

    private string Credential(object response) => JsonSerializer.Serialize(new { id = Text(id), response });

    private byte[] ClientData(string step, Reply options) =>
        JsonSerializer.SerializeToUtf8Bytes(new { type = $"webauthn.{step}", challenge = options["challenge"], origin = Origin });

    // WebAuthn §6.1
    private byte[] AuthenticatorData(string host, int extraFlags) =>
    [
        .. SHA256.HashData(Encoding.UTF8.GetBytes(host)),
        (byte)(0x01 | (VerifiesUser ? 0x04 : 0) | (IsSynced ? 0x18 : 0) | extraFlags),
        .. BitConverter.GetBytes(System.Net.IPAddress.HostToNetworkOrder((int)SignCount)),
    ];
}
