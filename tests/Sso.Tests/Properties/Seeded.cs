using CsCheck;

namespace Sso.Tests.Properties;

/// <summary>Checks a property on the same cases in every run. SSO_SEED picks other cases, and SSO_LONG_TESTS ten times as many.</summary>
internal static class Seeded
{
    private static readonly ulong Seed = ulong.Parse(Environment.GetEnvironmentVariable("SSO_SEED") ?? "1");

    /// <summary>Text that has broken parsers, filters and encoders elsewhere.</summary>
    public static readonly string[] Awkward =
    [
        "", " ", "\t", "\r\n", "\0", ".", "..", "/", "//", "\\", "?", "#", "@", ":", "%", "%00", "%zz", "&", "=", "+", "'", "\"", "<b>", "{", "[]", "*", ",", ";",
        "0", "-1", "1.5", "2147483648", "99999999999999999999", "true", "null", "é", "İ", "ß", "１２３", "𝟏", "😀", "\u202e", "\u2028", "\ufffe", "\uffff", "。",
        "0001-01-01T00:00:00+14:00", "9999-12-31T23:59:59-14:00", "9999-12-31", new string('a', 300), new string('語', 400),
    ];

    /// <summary>A slip in a good value: something put in, cut out or swapped.</summary>
    public static readonly Gen<Slip> Slips = Gen.Select(Gen.Int[0, 4], Gen.Double.Unit, Gen.OneOf(Awkward), (kind, at, text) => new Slip(kind, at, text));

    public static Gen<string> Near(params string[] good) =>
        Gen.Select(Gen.OneOf(good), Slips.Array[0, 2], (text, slips) => slips.Aggregate(text, (sofar, slip) => slip.In(sofar)));

    public static Task Holds<T>(this Gen<T> cases, int count, Action<T> check) => cases.Holds(count, value =>
    {
        check(value);
        return Task.CompletedTask;
    });

    // CsCheck's own seed fixes only the first case, so the cases are drawn here, and CsCheck takes over to shrink a failure.
    public static async Task Holds<T>(this Gen<T> cases, int count, Func<T, Task> check, int stream = 1)
    {
        var random = new PCG((uint)stream, Seed);
        for (var left = TestRun.LongTests ? count * 10 : count; left > 0; left--)
        {
            var seed = random.ToString();
            try
            {
                await check(cases.Generate(random, null, out _));
            }
            catch (Exception)
            {
                await cases.SampleAsync(check, seed: seed, iter: count, threads: 1);
                throw;
            }
        }
    }
}

internal sealed record Slip(int Kind, double At, string Text)
{
    public string In(string good)
    {
        var at = (int)(At * good.Length);
        return Kind switch
        {
            0 => Text,
            1 => good + Text,
            2 => good[..at],
            3 => good.Insert(at, Text),
            _ => good[..at] + Text + good[Math.Min(at + 1, good.Length)..],
        };
    }
}
