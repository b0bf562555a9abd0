namespace Sso.Tests.Administration;

public abstract class ConsoleStory(ServiceFixture fixture) : Story(fixture)
{
    protected async Task<Person> Asks(TestApp app, string name = "user")
    {
        var person = Service.NewPerson(name);
        Assert.Contains("Access Pending Approval", (await app.Visit(person)).Words);
        return person;
    }

    protected async Task<Reply> Permissions(Person person) => (await Admin.Get($"/api/admin/app-permissions/{person.Id}")).Expect(200);
}
