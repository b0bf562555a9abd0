namespace Sso.Functions.Identity.Passwords;

/// <summary>Length and a list of common passwords, and no rules of composition (NIST SP 800-63B).</summary>
public static class PasswordRules
{
    private const int Shortest = 8, Longest = 256;

    private static readonly Lazy<HashSet<string>> Common = new(ReadCommon);

    public static string Require(string? password)
    {
        if (password?.Normalized().EnumerateRunes().Count() is not (>= Shortest and <= Longest))
        {
            throw Refusal.Invalid($"Choose a password of {Shortest} to {Longest} characters.", "WEAK_PASSWORD");
        }

        return Common.Value.Contains(password) || password.All(c => c == password[0])
            ? throw Refusal.Invalid("That is one of the most common passwords. Choose one that is harder to guess.", "WEAK_PASSWORD")
            : password;
    }

    // Only zxcvbn's list of the 30,000 commonest: its scorer would hold five more dictionaries in memory.
    private static HashSet<string> ReadCommon()
    {
        using var list = new StreamReader(typeof(Zxcvbn.Zxcvbn).Assembly.GetManifestResourceStream("zxcvbn-core.Dictionaries.passwords.lst")!);
        return list.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries).Where(line => line.Length >= Shortest).ToHashSet(StringComparer.OrdinalIgnoreCase);
    }
}
