namespace Sso.Functions.Platform.Mail;

public interface IMailSender
{
    /// <summary>The longest that a sender tries. Someone is waiting, and is owed an answer within ten seconds.</summary>
    static readonly TimeSpan Patience = TimeSpan.FromSeconds(7);

    /// <summary>Returns once the mail service has accepted the mail.</summary>
    /// <exception cref="UnavailableException">It did not.</exception>
    Task Send(OutgoingMail mail);
}

public sealed record OutgoingMail(string To, string Subject, string Text, string Html);
