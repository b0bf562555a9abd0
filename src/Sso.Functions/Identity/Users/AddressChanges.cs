namespace Sso.Functions.Identity.Users;

/// <summary>Moves an account to another address, or gives it its first, once a PIN has proven it.</summary>
[Singleton]
public sealed class AddressChanges(
    UserStore users,
    ChallengeMails mails,
    ChallengeAnswers answers,
    Admins admins,
    LastSuperAdmin lastSuperAdmin,
    AuditLog audit,
    SsoSettings settings,
    TimeProvider time)
{
    /// <summary>Mails the PIN. It never looks the address up, so nothing here can tell whether it has an account.</summary>
    /// <param name="browser">The secret in the asking browser's cookie.</param>
    public async Task Request(Visitor visitor, string address, string browser, Caller caller)
    {
        visitor.RequireMayChangeCredentials(settings, time);
        var user = visitor.User;
        RequireAllowed(user, address);
        // A trial run, so that the last super-admin hears it before fetching a PIN.
        await KeepingASuperAdmin(user, address, () => Task.FromResult(user));

        var intent = new Intent(Purpose.ChangeAddress, address) { UserId = user.Id, Proof = Proof.Of(user, visitor.Session.Method) };
        await mails.Send(intent, browser, caller, (_, pin) => new Letter(
            "Confirm your new address",
            [$"Someone asked to use this address for their {settings.Brand.Name} account."],
            Pin: pin,
            Footnote: $"The PIN works once, for {settings.Lifetimes.Pin.TotalMinutes} minutes. "
                + "Give it to nobody. If you did not ask for this mail, you can ignore it."));
    }

    public async Task Confirm(Visitor visitor, string address, string? pin, string? browser, Caller caller)
    {
        // The form sent twice.
        if (visitor.User.VerifiedEmail() == address)
        {
            return;
        }

        var intent = await answers.SpendPin(address, pin, browser, open => open.Purpose == Purpose.ChangeAddress && open.UserId == visitor.User.Id, caller);
        await KeepingASuperAdmin(visitor.User, address, () => users.Change(visitor.User.Id, user =>
        {
            visitor.RequireStillSignedIn(user);
            if (user.Epoch != intent.Proof?.Epoch || (user.HasSecondFactor() && !visitor.Session.HasMfa()))
            {
                throw Refusal.Conflict("Your account has changed since that PIN was sent. Ask for a new one.");
            }

            Move(user, address, visitor.Session);
        }));
        await audit.Record(AuditAction.AddressChanged, visitor.User, caller, detail: address);
    }

    private void RequireAllowed(User user, string address)
    {
        if (user.VerifiedEmail() == address)
        {
            throw Refusal.Invalid("That is your address already.", "INVALID_EMAIL");
        }

        // Or an account made with a work address could be carried off to a private one.
        var (domains, domain) = (settings.SignIn.SignUpDomains, EmailAddress.DomainOf(address));
        if (domains.Count > 0 && !domains.Contains(domain) && !admins.IsNamedInSettings(address)
            && (user.Email is null || EmailAddress.DomainOf(user.Email) != domain))
        {
            throw Refusal.Invalid($"Use an address at {string.Join(" or ", domains)}.", "INVALID_EMAIL");
        }
    }

    // A role that comes from Sso__AdminEmails stays behind with the address.
    private Task<User> KeepingASuperAdmin(User user, string address, Func<Task<User>> change) =>
        user.AdminRole == AdminRole.SuperAdmin || admins.IsNamedInSettings(address) ? change() : lastSuperAdmin.Guard(user, change);

    private void Move(User user, string address, Session session)
    {
        var old = user.VerifiedEmail();
        if (user.Email is not null)
        {
            // This also voids sign-ins that have proven the old address and are waiting for a second factor.
            user.SignOutEverywhere(exceptSessionId: session.Id);
        }

        if (old is null)
        {
            // These waited for whoever would prove the address that the account came with.
            user.PasswordHash = null;
            user.AdminRole = user.Email == address ? user.AdminRole : AdminRole.None;
        }
        else
        {
            user.Notify(new Letter(
                "Your address was changed",
                [$"Your {settings.Brand.Name} account now has the address {address}. {old} no longer signs in to it.",
                 "If you did not expect this, tell an admin at once."]));
        }

        (user.Email, user.EmailVerified, user.UnprovenEmail) = (address, true, null);
        user.Notify(SignInLetters.SecurityNotice(settings, "This is now your account's address", $"From now on, sign in with {address}."));
    }
}
