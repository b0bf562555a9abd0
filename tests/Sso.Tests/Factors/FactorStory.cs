namespace Sso.Tests.Factors;

public abstract class FactorStory(ServiceFixture fixture) : AppStory(fixture)
{
    protected static string AmrOf(Tokens tokens) => string.Join(' ', Tokens.Decode(tokens.IdToken)["amr"]!.AsArray());

    protected static void AssertAt(string path, Reply page) => Assert.True(page.Url.AbsolutePath == path, $"Expected {path}, but got {page}");

    protected async Task<Phone> AnnWithPhone()
    {
        await Ann.Register();
        return await Phone.Enrol(Ann);
    }

    protected async Task<VirtualKey> AnnWithPasskey()
    {
        await Ann.Register();
        return await VirtualKey.Enrol(Ann);
    }

    protected async Task<Person> AnnByMailElsewhere()
    {
        var elsewhere = Ann.OnAnotherDevice();
        await elsewhere.SignIn();
        return elsewhere;
    }

    protected Task<Functions.Identity.Users.User> StoredAnn() => Service.Get<Functions.Identity.Users.UserStore>().Get(Ann.Id);

    protected async Task<List<string>> AuditOfAnn() =>
        [.. (await Service.Get<Functions.Identity.Audit.AuditLog>().Read(new(UserId: Ann.Id), new())).Items.Select(entry => entry.Action)];
}
