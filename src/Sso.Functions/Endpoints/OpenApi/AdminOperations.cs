namespace Sso.Functions.Endpoints.OpenApi;

internal static class AdminOperations
{
    private const string Paging = "limit?:int cursor? q?";
    private const string Next = "nextCursor:text|null";
    private const string Success = "success:bool";
    private const string OneApp = $"{Success} client:App";
    private const string OneUser = $"{Success} user:User";
    private const string OnePermission = $"{Success} permission:Permission";

    public static IEnumerable<Operation> All => new Operation[]
    {
        new("listAdmins", "GET /api/admin/users", "The admins", $"{Success} users:[Admin] {Next}") { Takes = Paging },
        new("addAdmin", "POST /api/admin/users", "Give an address an admin role (super-admin)", $"{Success} user:Admin")
        {
            Takes = "email:email name? role?:(admin,super-admin)", Status = 201,
        },
        new("removeAdmin", "DELETE /api/admin/users/{id}", "Take the role away and leave the account (super-admin)", Success),
        new("listUsers", "GET /api/admin/public-users", "Users, by the start of an address or name", $"users:[User] {Next}")
        {
            Takes = Paging,
        },
        new("getUser", "GET /api/admin/public-users/{id}", "A user", OneUser),
        new("updateUser", "PATCH /api/admin/public-users/{id}", "Disable or enable a user", OneUser) { Takes = "status:(active,disabled)" },
        new("deleteUser", "DELETE /api/admin/public-users/{id}", "Delete a user", Success),
        new("resetFactors", "POST /api/admin/public-users/{id}/reset-factors", "Remove a user's passkeys and authenticator app", Success),
        new("listApps", "GET /api/admin/oauth-clients", "Apps", $"{Success} clients:[App] count:int {Next}") { Takes = Paging },
        new("createApp", "POST /api/admin/oauth-clients", "Register an app; its secret is shown once (super-admin)", $"{OneApp} client_secret?")
        {
            Takes = "NewApp", IsJsonOnly = true, Status = 201,
        },
        new("getApp", "GET /api/admin/oauth-clients/{id}", "An app", OneApp),
        new("updateApp", "PATCH /api/admin/oauth-clients/{id}", "Change the fields given (super-admin)", OneApp)
        {
            Takes = "AppChanges", IsJsonOnly = true,
        },
        new("deleteApp", "DELETE /api/admin/oauth-clients/{id}", "Delete an app (super-admin)", OneApp),
        new("regenerateSecret", "POST /api/admin/oauth-clients/{id}/regenerate-secret", "Replace the secret (super-admin)", $"{OneApp} client_secret"),
        new("listPermissions", "GET /api/admin/app-permissions/{userId}", "A user's permissions", "userId apps:[Permission]"),
        new("setPermission", "POST /api/admin/app-permissions/{userId}", "Approve, or set another status", OnePermission)
        {
            Takes = "clientId role? status?:(pending,approved,revoked) expiresAt?:time reason?",
        },
        new("revokePermission", "DELETE /api/admin/app-permissions/{userId}", "Deny or revoke; clientId may be in the body or the query", OnePermission)
        {
            Takes = "clientId? reason?", Query = "clientId?",
        },
        new("listRequests", "GET /api/admin/access-requests", "Pending requests", $"requests:[AccessRequest] {Next}") { Takes = Paging },
        new("listEvents", "GET /api/admin/audit-logs", "The audit log, newest first", $"events:[AuditEvent] {Next}")
        {
            Takes = $"{Paging} userId? clientId? action? from?:time before?:time",
        },
        new("import", "POST /api/admin/import", "Import a file; send it again with nextCursor until that is null (super-admin)",
            "dryRun:bool created:int updated:int unchanged:int errors:[ImportRemark] notes:[ImportRemark] sample:[ImportSample] "
            + $"signsOut:bool done:int total:int {Next}")
        {
            Query = "dryRun?:bool limit?:int cursor? encoding?", TakesFile = true,
        },
        new("export", "GET /api/admin/export", "The backup; a Link header names the next part (super-admin)", "application/jsonl text/csv")
        {
            Takes = "format?:(jsonl,csv) limit?:int cursor?",
        },
    }.Select(operation => operation with { Security = "sessionCookie adminToken" });
}
