namespace Sso.Local.Machine;

/// <summary>Files that only this user may read, and that several processes may use at once.</summary>
public static class SharedFiles
{
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static string CreateFolder(string path) => (OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path)
        : Directory.CreateDirectory(path, OwnerOnly | UnixFileMode.UserExecute)).FullName;

    /// <summary>A reader sees the old content or all of the new, never a part.</summary>
    public static void Write(string path, string text)
    {
        var draft = $"{path}.{Secrets.NewId()}.tmp";
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = OwnerOnly;
        }

        using (var writer = new StreamWriter(draft, options))
        {
            writer.Write(text);
        }

        File.Move(draft, path, overwrite: true);
    }

    /// <summary>Null while someone else holds the lock. The system frees it when its holder dies.</summary>
    public static IDisposable? TryLock(string path)
    {
        try
        {
            return File.Open(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    public static async Task<IDisposable> Lock(string path, CancellationToken cancel = default)
    {
        while (true)
        {
            if (TryLock(path) is { } held)
            {
                return held;
            }

            await Task.Delay(50, cancel);
        }
    }
}
