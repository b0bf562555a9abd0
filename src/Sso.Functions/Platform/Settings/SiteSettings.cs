namespace Sso.Functions.Platform.Settings;

public sealed class BrandSettings
{
    internal BrandSettings(SettingsReader read)
    {
        Name = read.Text("Brand__Name", text => text.Length <= 60 && !text.Any(char.IsControl), "one line of up to 60 characters") ?? "Single Sign-On";
        LogoUrl = read.Text("Brand__LogoUrl", text => Uri.TryCreate(text, UriKind.Absolute, out var url) && url.Scheme == "https", "an https:// URL");
        Color = read.Text("Brand__Color", text => text is ['#', _, _, _, _, _, _] && text[1..].All(char.IsAsciiHexDigit), "a colour such as #4f46e5")
            ?? "#4f46e5";
    }

    public string Name { get; }
    public string? LogoUrl { get; }
    public string Color { get; }

    /// <summary>Black or white, whichever reads better on <see cref="Color"/> (WCAG 2 relative luminance).</summary>
    public string TextOnColor
    {
        get
        {
            var linear = Convert.FromHexString(Color[1..]).Select(channel => Math.Pow(((channel / 255.0) + 0.055) / 1.055, 2.4)).ToArray();
            return (0.2126 * linear[0]) + (0.7152 * linear[1]) + (0.0722 * linear[2]) > 0.179 ? "#000000" : "#ffffff";
        }
    }
}

public sealed class CookieSettings
{
    internal CookieSettings(SettingsReader read, Uri? issuer)
    {
        Domain = read.Text(
            "Cookie__Domain",
            text => issuer is null || $".{issuer.Host}".EndsWith($".{text.TrimStart('.')}", StringComparison.OrdinalIgnoreCase),
            "the issuer's host or a parent domain of it")?.TrimStart('.');
        DefaultApp = read.Text("Cookie__DefaultApp");
    }

    public string? Domain { get; }
    public string? DefaultApp { get; }
}

public sealed class NetworkSettings
{
    internal NetworkSettings(SettingsReader read)
    {
        ClientIpHeader = read.Text("Network__ClientIpHeader", text => text.All(c => char.IsAsciiLetterOrDigit(c) || c == '-'), "a header's name");
        FrontDoorId = read.Text("Network__FrontDoorId", text => Guid.TryParse(text, out _), "a GUID");
        AllowPrivateBackchannel = read.Flag("Network__AllowPrivateBackchannel", false);
    }

    /// <summary>The header in which the platform's front end, and nobody else, puts the caller's address.</summary>
    public string? ClientIpHeader { get; }
    public string? FrontDoorId { get; }
    public bool AllowPrivateBackchannel { get; }
}
