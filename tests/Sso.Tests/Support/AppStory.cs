namespace Sso.Tests.Support;

/// <summary>The usual cast, and an open app called the wiki.</summary>
public abstract class AppStory(ServiceFixture fixture) : Story(fixture), IAsyncLifetime
{
    protected TestApp Wiki { get; private set; } = null!;

    public async ValueTask InitializeAsync() => Wiki = await Service.NewApp();

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;
}
