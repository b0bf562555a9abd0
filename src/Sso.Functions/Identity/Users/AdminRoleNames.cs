namespace Sso.Functions.Identity.Users;

public static class AdminRoleNames
{
    public static string Name(this AdminRole role) => role switch
    {
        AdminRole.SuperAdmin => "super-admin",
        AdminRole.Admin => "admin",
        _ => "none",
    };

    public static AdminRole Parse(string? name) => name switch
    {
        null or "admin" => AdminRole.Admin,
        "super-admin" => AdminRole.SuperAdmin,
        _ => throw Refusal.Invalid("role must be admin or super-admin."),
    };
}
