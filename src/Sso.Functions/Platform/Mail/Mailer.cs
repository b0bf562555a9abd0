namespace Sso.Functions.Platform.Mail;

[Singleton]
public sealed class Mailer(IMailSender sender, RazorRenderer razor, SsoSettings settings)
{
    public async Task Send(string to, Letter letter)
    {
        var html = await razor.Render(new LetterView { Letter = letter });
        var subject = string.Concat(letter.Subject.Select(c => char.IsControl(c) ? ' ' : c));
        await sender.Send(new OutgoingMail(to, subject, AsText(letter), html));
    }

    private string AsText(Letter letter)
    {
        string?[] blocks =
        [
            .. letter.Paragraphs,
            letter.Link is { } link ? $"{link.Label}:\n{link.Url}" : null,
            letter.Pin is { } pin ? $"Your PIN: {pin}" : null,
            letter.Footnote,
            settings.Brand.Name,
        ];
        return string.Join("\n\n", blocks.OfType<string>()) + "\n";
    }
}
