namespace Sso.Tests.BadDay;

public class TokenRaceTests : Races
{
    [Fact]
    public async Task A_code_has_one_winner()
    {
        var (wiki, ann) = (await Service.NewApp(), Service.NewPerson());
        await EachRound(async () =>
        {
            var code = await wiki.GetCode(ann);

            OneWinner(await Together((site, _) => wiki.At(site).Exchange(code)), 200, 400);
        });
    }

    [Fact]
    public async Task A_refresh_token_has_one_winner_whose_successor_lives()
    {
        var wiki = await Service.NewApp();
        var tokens = await wiki.SignIn(Service.NewPerson());
        await EachRound(async () => tokens = new Tokens(OneWinner(await Together((site, _) => wiki.At(site).Refresh(tokens)), 200, 400)));

        (await wiki.Refresh(tokens)).Expect(200);
    }

    [Fact]
    public async Task Within_the_grace_period_all_get_the_same_successor()
    {
        var wiki = await Service.NewApp(new { refresh_grace_seconds = 30 });
        var token = (await wiki.SignIn(Service.NewPerson())).RefreshToken;

        await EachRound(async () =>
            token = Assert.Single((await Together((site, _) => wiki.At(site).Refresh(token))).Select(reply => reply.Expect(200)["refresh_token"]!).Distinct()));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_instance_that_issued_a_token_sees_at_once_what_another_did_with_it(bool isReusable)
    {
        var wiki = await Service.NewApp(new { legacy = isReusable ? new[] { "reusable_refresh_token" } : [] });
        var ann = Service.NewPerson();
        var (revoked, code) = (await wiki.SignIn(ann), await wiki.GetCode(ann));

        (await wiki.At(Second).Revoke(revoked.RefreshToken)).Expect(200);
        (await wiki.At(Second).Exchange(code)).Expect(200);

        Assert.Equal(("invalid_grant", "invalid_grant"), ((await wiki.Refresh(revoked)).Error, (await wiki.Exchange(code)).Error));
    }

    [Theory]
    [InlineData("the permission")]
    [InlineData("the token")]
    public async Task A_revocation_that_races_a_refresh_leaves_no_live_token(string revoked)
    {
        var (wiki, ann) = (await Service.NewApp(new { refresh_grace_seconds = 30 }), Service.NewPerson());
        await EachRound(async () =>
        {
            var tokens = await wiki.SignIn(ann);
            (await wiki.At(Second).UserInfo(tokens)).Expect(200);
            var revoker = Random.Shared.Next(Callers);

            var replies = await Together((site, caller) => caller != revoker ? wiki.At(site).Refresh(tokens)
                : revoked == "the token" ? wiki.At(site).Revoke(tokens.RefreshToken)
                : Service.Admin.At(site).Delete($"/api/admin/app-permissions/{ann.Id}", new { clientId = wiki.Id }));

            replies[revoker].Expect(200);
            await Service.Admin.Approve(ann, wiki);
            Service.Clock.Advance(TimeSpan.FromSeconds(5));
            var issued = replies.Append(tokens.Reply).SelectMany(reply => new[] { reply["access_token"], reply["refresh_token"] }).OfType<string>().Distinct();
            Assert.All(await Task.WhenAll(issued.SelectMany(token => new[] { wiki.IsActive(token), wiki.At(Second).IsActive(token) })), Assert.False);
        });
    }
}
