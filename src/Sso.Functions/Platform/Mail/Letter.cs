namespace Sso.Functions.Platform.Mail;

/// <summary>What a mail says, as plain text. <see cref="Mailer"/> lays it out as both text and HTML.</summary>
public sealed record Letter(string Subject, string[] Paragraphs, LetterLink? Link = null, string? Pin = null, string? Footnote = null);

public sealed record LetterLink(string Label, string Url);
