namespace Sso.Functions.Identity.Challenges;

public static class SignInLetters
{
    public static Letter Challenge(SsoSettings settings, Intent intent, string? appName, string link, string pin)
    {
        var place = appName ?? settings.Brand.Name;
        var (subject, text, action) = intent switch
        {
            { Purpose: Purpose.Register, PasswordHash: null } => (
                "You already have an account",
                "Someone tried to register this address, but it already has an account. Its password has not changed. If that was you, sign in here.",
                "Sign in"),
            { Purpose: Purpose.Register } =>
                ($"Confirm your address for {place}", "Confirm this address to finish making your account.", "Confirm and sign in"),
            { Purpose: Purpose.ResetPassword } => ("Choose a new password", $"Someone asked to reset your password for {place}.", "Choose a new password"),
            { Purpose: Purpose.ConfirmPassword } => ($"Finish signing in to {place}", "Your password was right. One step remains.", "Finish signing in"),
            { Identity: { } identity } => (
                $"Confirm your address for {place}",
                $"Confirm this address to sign in with your {settings.NameOfProvider(identity.Provider)} account from now on.",
                "Confirm and sign in"),
            { Purpose: Purpose.LinkProvider } => (
                $"Sign in to {place}",
                "This address has one account here, and the provider that you used leads to another. They stay separate: this signs you in to the first.",
                "Sign in"),
            _ => ($"Sign in to {place}", "Here is the sign-in link that you asked for.", "Sign in"),
        };
        var footnote = $"The link works once, for {settings.Lifetimes.Link.TotalMinutes} minutes, and the PIN for {settings.Lifetimes.Pin.TotalMinutes}. "
            + "Give them to nobody. If you did not ask for this mail, you can ignore it.";
        return new Letter(subject, [text], new LetterLink(action, link), pin, footnote);
    }

    public static Letter NoAccount(SsoSettings settings, bool maySignUp) => new(
        $"This address has no {settings.Brand.Name} account",
        ["Someone tried to sign in or reset a password with this address, but it has no account.",
         maySignUp
             ? "If that was you, try another of your addresses, or sign in with this one to make an account."
             : "New accounts are by invitation. If that was you, try another of your addresses, or ask an admin."],
        Footnote: "If it was not you, you can ignore this mail.");

    /// <summary>Tells a user that a way into their account has changed.</summary>
    public static Letter SecurityNotice(SsoSettings settings, string subject, string detail) => new(
        subject,
        [detail, "If you did not expect this, review your account now and tell an admin."],
        new LetterLink("Review your account", $"{settings.Issuer}/account"));
}
