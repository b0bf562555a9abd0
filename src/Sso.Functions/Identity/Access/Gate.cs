namespace Sso.Functions.Identity.Access;

/// <summary>The one gate that decides for every way in: code, refresh, device, cookie and token SSO.</summary>
[Singleton]
public sealed class Gate(UserStore users, Admins admins, AuditLog audit, SsoSettings settings, TimeProvider time)
{
    /// <summary>Decides for a signed-in user, approving them or filing their request if this is their first time.</summary>
    public async Task<Passage> Approach(Visitor visitor, App app, IReadOnlyList<string> scopes, Caller caller)
    {
        if (FirstDecision(visitor.User, app) is not null)
        {
            visitor = await Admit(visitor, app, caller);
        }

        var standing = Standing.Of(visitor.User, app, time.GetUtcNow());
        var step = app.RequireMfa && !visitor.Session.HasMfa() ? GateStep.SecondFactor
            : app.RequireConsent && (standing.Permission?.ConsentedScopes is not { } consented || !scopes.All(consented.Contains)) ? GateStep.Consent
            : GateStep.None;
        return new Passage(standing, visitor.Session, step);
    }

    /// <summary>Notes that the session has entered the app, so that the app is told when it ends. Usually writes nothing.</summary>
    public async Task<Standing> Enter(Passage passage)
    {
        var (now, standing, app) = (time.GetUtcNow(), passage.Standing, passage.Standing.App);
        var needsSubject = app.Has(LegacySwitch.ProviderSubject) && standing.Permission?.LegacySubject is null;
        if (passage.Session.Apps.Contains(app.Id) && !needsSubject && !passage.Session.IsDueForRenewal(now))
        {
            return standing;
        }

        var user = await users.Change(standing.User.Id, latest => NoteEntry(latest, passage.Session.Id, app, now), standing.User);
        return standing with { User = user };
    }

    /// <summary>Decides for a grant that was given earlier. Null once anything has ended it.</summary>
    public Standing? Recheck(Grant grant, User? user, App? app)
    {
        if (grant.Ended || app is null || !app.IsActive() || app.Epoch != grant.AppEpoch || (app.RequireMfa && !grant.Amr.Contains(Amr.Mfa))
            || user is null || !user.IsActive() || user.Epoch != grant.UserEpoch || user.PermissionFor(app.Id)?.Epoch != grant.PermissionEpoch)
        {
            return null;
        }

        var isOffline = grant.Scopes.Contains(Scopes.OfflineAccess) && grant.IsExchanged;
        var isLoggedOut = !isOffline && user.FindSession(grant.SessionId) is null && user.Logouts.Ends(grant);
        return isLoggedOut ? null : Standing.Of(user, app, time.GetUtcNow());
    }

    public Task Consent(Visitor visitor, App app, IReadOnlyList<string> scopes) => users.Change(
        visitor.User.Id,
        user => user.PermissionFor(app.Id)?.ConsentedScopes = [.. scopes.Union(user.PermissionFor(app.Id)?.ConsentedScopes ?? [])],
        visitor.User);

    /// <summary>What coming to the app now would decide by itself, if anything. A revocation or an expiry yields to nothing here.</summary>
    public static PermissionStatus? FirstDecision(User user, App app)
    {
        var permission = user.PermissionFor(app.Id);
        if (permission is not (null or { Status: PermissionStatus.Pending }))
        {
            return null;
        }

        if (app.Access == AppAccess.Open || (user.VerifiedEmail() is { } address && app.AutoApproveDomains.Contains(EmailAddress.DomainOf(address))))
        {
            return PermissionStatus.Approved;
        }

        return permission is null && app.Access == AppAccess.Approval ? PermissionStatus.Pending : null;
    }

    private async Task<Visitor> Admit(Visitor visitor, App app, Caller caller)
    {
        var deciders = FirstDecision(visitor.User, app) == PermissionStatus.Pending ? await admins.DecidersFor(app) : [];
        PermissionStatus? decided = null;
        var user = await users.Change(visitor.User.Id, Decide, visitor.User);
        if (decided is not null)
        {
            await audit.Record(decided == PermissionStatus.Pending ? AuditAction.AccessRequested : AuditAction.AccessAutoApproved, user, caller, app.Id);
        }

        return new Visitor(user, visitor.RequireStillSignedIn(user));

        void Decide(User latest)
        {
            if ((decided = FirstDecision(latest, app)) is { } status)
            {
                latest.SetAccess(app.Id, status, Permission.Automatic, time.GetUtcNow()).Role = app.Roles[0];
                latest.Outbox.AddRange(status == PermissionStatus.Pending
                    ? deciders.Select(to => new Notice { To = to, Letter = AccessLetters.Requested(settings, latest, app) })
                    : []);
            }
        }
    }

    private void NoteEntry(User user, string sessionId, App app, DateTimeOffset now)
    {
        if (user.FindSession(sessionId) is not { } session || user.PermissionFor(app.Id) is not { } permission)
        {
            return;
        }

        session.Apps = [.. session.Apps.Union([app.Id])];
        if (session.IsDueForRenewal(now))
        {
            session.Renew(now, settings.Lifetimes.Session);
        }

        permission.FirstUsedAt ??= now;
        if (app.Has(LegacySwitch.ProviderSubject))
        {
            var identity = user.Identities.Find(linked => linked.Provider == session.Method) ?? user.Identities.FirstOrDefault();
            permission.LegacySubject ??= identity is null ? user.Id : $"{identity.Provider}_{identity.LegacyId ?? identity.Subject}";
        }
    }
}
