namespace Sso.Local.Machine;

/// <summary>The files that travel inside the assembly, so that the tool needs no checkout.</summary>
internal static class Embedded
{
    public static string Text(string name)
    {
        using var reader =
            new StreamReader(typeof(Embedded).Assembly.GetManifestResourceStream(name) ?? throw new FileNotFoundException(name));
        return reader.ReadToEnd();
    }
}
