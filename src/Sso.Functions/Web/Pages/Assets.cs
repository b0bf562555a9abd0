using System.Collections.Concurrent;
using System.Text;

namespace Sso.Functions.Web;

public sealed record Asset(byte[] Content, string ContentType, string Version);

/// <summary>The scripts and styles that are compiled into the app. All styles are served as one sheet, <c>site.css</c>.</summary>
[Singleton]
public sealed class Assets(SsoSettings settings)
{
    private const string Folder = "assets/";
    private static readonly string[] Names = [.. typeof(Assets).Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Folder, StringComparison.Ordinal)).Select(name => name[Folder.Length..]).Order(StringComparer.Ordinal)];

    private readonly ConcurrentDictionary<string, Asset> loaded = new();

    /// <summary>Changes with the content, so it can be cached for ever.</summary>
    public string UrlOf(string name) => $"/assets/{name}?v={Find(name)!.Version}";

    public Asset? Find(string name) => Names.Contains(name) ? loaded.GetOrAdd(name, Load) : null;

    private static string Read(string name)
    {
        using var reader = new StreamReader(typeof(Assets).Assembly.GetManifestResourceStream(Folder + name)!);
        return reader.ReadToEnd();
    }

    private Asset Load(string name)
    {
        var text = name == "site.css"
            ? $":root {{ --brand: {settings.Brand.Color}; --on-brand: {settings.Brand.TextOnColor}; }}\n"
                + string.Concat(Names.Where(other => other.EndsWith(".css", StringComparison.Ordinal)).OrderBy(other => other != name).Select(Read))
            : Read(name);
        var type = Path.GetExtension(name) switch { ".css" => "text/css", ".js" => "text/javascript", _ => "text/plain" };
        return new Asset(Encoding.UTF8.GetBytes(text), $"{type}; charset=utf-8", Secrets.Hash(text)[..10]);
    }
}
