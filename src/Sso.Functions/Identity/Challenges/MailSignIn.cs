namespace Sso.Functions.Identity.Challenges;

/// <summary>A request for a sign-in mail.</summary>
/// <param name="Browser">The secret in the asking browser's cookie.</param>
/// <param name="AppName">The app that the user is on the way to, if any.</param>
public sealed record MailRequest(string Address, string Browser, string? Next, string? AppName, Caller Caller);

/// <summary>
/// The ways in that prove an address by mail. Each request sends exactly one mail whether or not the address has an
/// account, so neither the answer, its timing nor a mail outage tells.
/// </summary>
[Singleton]
public sealed class MailSignIn(
    ChallengeMails mails,
    ChallengeAnswers answers,
    UserStore users,
    SignUpPolicy signUp,
    PasswordHasher hasher,
    Counters counters,
    SsoSettings settings)
{
    public Task RequestSignIn(MailRequest request) => Send(request, new Intent(Purpose.SignIn, request.Address));

    public Task RequestPasswordReset(MailRequest request) => Send(request, new Intent(Purpose.ResetPassword, request.Address));

    public Task RequestPasswordConfirmation(MailRequest request, Proof proof) =>
        Send(request, new Intent(Purpose.ConfirmPassword, request.Address) { Proof = proof });

    public async Task RequestProviderLink(MailRequest request, LinkedIdentity identity, string? name, string? picture)
    {
        var (linked, owner) = (await users.FindByIdentity(identity), await users.FindByAddress(request.Address));
        var intent = new Intent(Purpose.LinkProvider, request.Address);

        // Apps know each of two accounts by its own id, so merging them would cut the user off from the data of one.
        var areTwoAccounts = linked is not null && owner is not null && linked.Id != owner.Id;
        await Send(request, areTwoAccounts ? intent : intent with { Identity = identity, Name = name, Picture = picture });
    }

    /// <summary>Another mail for the same purpose, so that a registration keeps its password and a reset stays a reset.</summary>
    public async Task RequestAgain(MailRequest request) => await Send(
        request, await answers.FindUnanswered(request.Address, request.Browser, request.Next) ?? new Intent(Purpose.SignIn, request.Address));

    public async Task RequestRegistration(MailRequest request, string? password, string? name)
    {
        (password, name) = (PasswordRules.Require(password), User.NormalizeName(name));
        var uncount = settings.RateLimits is { Enabled: true } limits
            ? await counters.Count(
                $"register\n{request.Caller.Network}",
                limits.RegistrationsPerHour,
                TimeSpan.FromHours(1),
                "Too many registrations from your network. Try again later.")
            : null;
        try
        {
            var (hash, user) = (await hasher.Hash(password), await users.FindByAddress(request.Address));
            // An invited address has an account, but one that nobody has made their own yet.
            var isNew = user is null or { EmailVerified: false, PasswordHash: null };
            var intent = new Intent(Purpose.Register, request.Address) { PasswordHash = isNew ? hash : null, Name = isNew ? name : null };
            await Send(request, intent);
        }
        catch (UnavailableException e) when (uncount is not null && e.Dependency != "storage")
        {
            await uncount();
            throw;
        }
    }

    /// <summary>What an answered challenge proves, making the account if it is new.</summary>
    /// <param name="inAskingBrowser">Anywhere else it proves the address alone: whoever asked may have been a stranger.</param>
    public async Task<(User User, Proof Proof)> Prove(Intent intent, bool inAskingBrowser)
    {
        intent = inAskingBrowser ? intent : new Intent(Purpose.SignIn, intent.Address);
        var user = (intent.Identity is null ? null : await users.FindByIdentity(intent.Identity)) ?? await users.FindByAddress(intent.Address);
        if (user is null)
        {
            signUp.Require(intent.Address);
            user = await users.FindOrCreate(intent.Address, intent.Name);
        }
        else if ((user.Email ?? intent.Address) != intent.Address)
        {
            throw Refusal.Conflict("That provider account belongs to a user with another address.", "ALREADY_TAKEN");
        }

        var proof = intent switch
        {
            { Proof: { } earlier } when earlier.UserId == user.Id && earlier.Epoch == user.Epoch => earlier,
            { Identity: { } identity } => Proof.Of(user, identity.Provider, Amr.Provider),
            { PasswordHash: not null } when user.PasswordHash is null => Proof.Of(user, SignInMethod.Password, Amr.Password),
            _ => Proof.Of(user, SignInMethod.Email),
        };
        proof.Amr.Add(Amr.Email);
        (proof.Address, proof.FirstPassword, proof.Identity) = (intent.Address, intent.PasswordHash, intent.Identity);
        (proof.Name, proof.Picture) = (intent.Name, intent.Picture);
        return (user, proof);
    }

    private async Task<bool> MayEnter(Intent intent) =>
        intent.Purpose == Purpose.ConfirmPassword
        || (intent.Purpose != Purpose.ResetPassword && signUp.Allows(intent.Address))
        || await users.FindByAddress(intent.Address) is not null
        || (intent.Identity is not null && await users.FindByIdentity(intent.Identity) is not null);

    private async Task Send(MailRequest request, Intent intent)
    {
        var mayEnter = await MayEnter(intent);
        await mails.Send(intent with { Next = request.Next }, request.Browser, request.Caller, (link, pin) => mayEnter
            ? SignInLetters.Challenge(settings, intent, request.AppName, link, pin)
            : SignInLetters.NoAccount(settings, signUp.Allows(request.Address)));
    }
}
