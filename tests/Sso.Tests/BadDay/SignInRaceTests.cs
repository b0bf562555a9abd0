namespace Sso.Tests.BadDay;

public class SignInRaceTests : Races
{
    [Fact]
    public Task A_PIN_has_one_winner() => EachRound(async () =>
    {
        var ann = Service.NewPerson();
        var pin = (await ann.AskForMail()).Pin;

        OneWinner(await Together((site, _) => Twin(ann, site).Post("/api/public/verify-pin", new { email = ann.Email, pin })), 200, 401);
    });

    [Fact]
    public Task A_link_has_one_winner() => EachRound(async () =>
    {
        var ann = Service.NewPerson();
        var link = (await ann.AskForMail()).Link;

        var winner = OneWinner(await Together((site, _) => Twin(ann, site).Get(link)), 302, 400);

        Assert.Contains(winner.SetCookies, cookie => cookie.StartsWith("sso_session="));
    });

    [Fact]
    public Task One_address_makes_one_account() => EachRound(async () =>
    {
        var ann = Service.NewPerson();
        List<(Person Browser, string Pin)> asked = [];
        foreach (var browser in Enumerable.Range(0, Callers).Select(_ => ann.OnAnotherDevice()))
        {
            asked.Add((browser, (await browser.AskForMail()).Pin));
        }

        var replies = await Together(
            (site, caller) => asked[caller].Browser.At(site).Post("/api/public/verify-pin", new { email = ann.Email, pin = asked[caller].Pin }));

        Assert.Single(replies.Select(reply => reply.Expect(200)["user.id"]).Distinct());
        Assert.Single((await Service.Admin.Get($"/api/admin/public-users?q={ann.Email}")).Json["users"]!.AsArray());
        Assert.All(await Task.WhenAll(asked.Select(each => each.Browser.IsSignedIn())), Assert.True);
    });

    [Fact]
    public Task Wrong_PINs_sent_together_get_five_tries() => EachRound(async () =>
    {
        var ann = Service.NewPerson();
        var pin = (await ann.AskForMail()).Pin;

        var replies = await Together((site, caller) =>
            Twin(ann, site).Post("/api/public/verify-pin", new { email = ann.Email, pin = $"{(int.Parse(pin) + 1 + caller) % 1_000_000:D6}" }));

        Assert.Equal(5, replies.Count(reply => reply.Expect(401)["error.message"]!.Contains("not right")));
        (await ann.EnterPin(pin)).ExpectError(401, "INVALID_PIN");
    });

    [Fact]
    public Task Wrong_passwords_sent_together_get_ten_tries() => EachRound(async () =>
    {
        var ann = Service.NewPerson();

        var replies = await Together(async (site, caller) =>
        {
            // On a busy machine a guess may be shed before it is looked at.
            Reply reply;
            while ((reply = await site.NewAgent().Post("/api/public/login", new { email = ann.Email, password = $"guess-{caller}" })).Status == 503)
            {
            }

            return reply;
        });

        Assert.Equal((10, 6), (replies.Count(reply => reply.Status == 401), replies.Count(reply => reply.Status == 429)));
    });

    [Fact]
    public Task Wrong_PINs_from_many_browsers_get_twenty_tries_a_day() => EachRound(async () =>
    {
        var ann = Service.NewPerson();
        List<(Person Browser, string Wrong)> asked = [];
        foreach (var browser in Enumerable.Range(0, 8).Select(_ => ann.OnAnotherDevice()))
        {
            asked.Add((browser, (await browser.AskForMail()).Pin == "000000" ? "000001" : "000000"));
        }

        Task<Reply[]> Volley() => Together((site, caller) =>
            Twin(asked[caller / 2].Browser, site).Post("/api/public/verify-pin", new { email = ann.Email, pin = asked[caller / 2].Wrong }));
        Reply[] replies = [.. await Volley(), .. await Volley()];

        Assert.Equal(20, replies.Count(reply => reply.Expect(401)["error.message"]!.Contains("not right")));
    });
}
