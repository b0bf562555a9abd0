namespace Sso.Tests.Support;

/// <summary>One service for all tests of a class. They run one after another, each with people and apps of its own.</summary>
public class ServiceFixture : IAsyncLifetime
{
    public TestService Service { get; private set; } = null!;

    protected virtual ServiceOptions Options => new();

    public virtual async ValueTask InitializeAsync() => Service = await TestService.Start(Options);

    public virtual async ValueTask DisposeAsync()
    {
        await Service.DisposeAsync();
        GC.SuppressFinalize(this);
    }
}

/// <summary>The usual cast: a shared service, its admin, and a newcomer called Ann.</summary>
public abstract class Story(ServiceFixture fixture) : IClassFixture<ServiceFixture>
{
    protected TestService Service { get; } = fixture.Service;
    protected Admin Admin => Service.Admin;
    protected Person Ann { get; } = fixture.Service.NewPerson("ann");

    protected void Pass(TimeSpan time) => Service.Clock.Advance(time);
}
