using System.Text.Json;
using Sso.StandIns.Providers;

namespace Sso.Tests.Providers;

/// <summary>A service with all five built-in providers, each on a loopback stand-in.</summary>
public sealed class ProviderFixture : ServiceFixture
{
    public Dictionary<string, ProviderStandIn> StandIns { get; } = new()
    {
        ["google"] = new GoogleStandIn(TimeProvider.System),
        ["microsoft"] = new MicrosoftStandIn(TimeProvider.System),
        ["line"] = new LineStandIn(TimeProvider.System),
        ["facebook"] = new FacebookStandIn(),
        ["github"] = new GitHubStandIn(),
    };

    protected override ServiceOptions Options => With();

    public ServiceOptions With(params (string Name, string? Value)[] settings) => new()
    {
        Settings = StandIns.SelectMany(provider => new (string, string?)[]
        {
            ($"Sso__Providers__{provider.Key}__ClientId", ProviderStandIn.ClientId),
            ($"Sso__Providers__{provider.Key}__ClientSecret", ProviderStandIn.ClientSecret),
            ($"Sso__Providers__{provider.Key}__Authority", provider.Value.Origin),
        }).Concat(settings).ToDictionary(),
    };

    public override async ValueTask InitializeAsync()
    {
        await Task.WhenAll(StandIns.Values.Select(standIn => standIn.Start()));
        await base.InitializeAsync();
    }

    public override async ValueTask DisposeAsync()
    {
        await base.DisposeAsync();
        await Task.WhenAll(StandIns.Values.Select(standIn => standIn.DisposeAsync().AsTask()));
    }
}

public abstract class ProviderStory(ProviderFixture fixture) : IClassFixture<ProviderFixture>, IAsyncLifetime
{
    private static int subjects = 1000;

    protected ProviderFixture Fixture { get; } = fixture;

    protected TestService Service => Fixture.Service;

    protected Person Ann { get; } = fixture.Service.NewPerson("ann");

    protected TestApp Wiki { get; private set; } = null!;

    /// <summary>Ann's id at every provider.</summary>
    protected int Subject { get; } = Interlocked.Increment(ref subjects);

    /// <summary>Ann is signed in at each provider, and those that can vouch for her address do.</summary>
    public async ValueTask InitializeAsync()
    {
        Wiki = await Service.NewApp();
        var (id, email, name, picture) = ($"{Subject}", Ann.Email, "Ann Lee", "https://pictures.example/ann.png");
        Set("google", new { sub = id, email, email_verified = true, hd = "example.com", name, picture });
        Set("microsoft", new { sub = "pairwise", tid = "tenant-1", oid = id, email, xms_edov = true, name });
        Set("line", new { sub = id, email, name, picture });
        Set("facebook", new { id, email, name, picture = new { data = new { url = picture } } });
        var emails = new[] { new { email = "old@example.com", primary = false, verified = true }, new { email, primary = true, verified = true } };
        Set("github", new { id = Subject, login = "ann", email = (string?)null, name, avatar_url = picture, emails });

        void Set(string provider, object user) =>
            (At(provider).User, At(provider).Refusal, At(provider).Fault) = (Json(JsonSerializer.Serialize(user)), null, null);
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    protected ProviderStandIn At(string provider) => Fixture.StandIns[provider];

    /// <summary>Changes what a provider says of its user.</summary>
    protected void Says(string provider, string changes) =>
        Json(changes).ToList().ForEach(change => At(provider).User[change.Key] = change.Value?.DeepClone());

    /// <summary>Opens the wiki, and presses the provider's button.</summary>
    protected async Task<Reply> ContinueWith(string provider, Person? person = null, object? extra = null) =>
        await (person ?? Ann).Press(await Wiki.Authorize(person ?? Ann, extra), $"Continue with {provider}");

    protected async Task<Reply> ProveAddress(Reply page, Person? person = null)
    {
        person ??= Ann;
        Assert.Contains("Confirm your address", page.Expect(200).Words);
        return await person.SignInAt(page);
    }

    protected async Task<Tokens> Exchange(Reply back) =>
        new(await Wiki.Exchange(back.Query("code") ?? throw new InvalidOperationException($"{back}")));

    /// <summary>Goes as far as the provider's redirect back, and gives its URL.</summary>
    protected async Task<string> AnswerFrom(string provider, Person person, string query = "") =>
        (await person.Get((await person.Get($"/api/auth/{provider}/login{query}")).Location!.AbsoluteUri)).Location!.AbsoluteUri;

    private static JsonObject Json(string json) => JsonNode.Parse(json)!.AsObject();
}
