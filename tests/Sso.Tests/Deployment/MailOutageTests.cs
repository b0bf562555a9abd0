using Sso.StandIns.Mail;

namespace Sso.Tests.Deployment;

public sealed class MailOutageTests : IAsyncLifetime
{
    private readonly LoopbackSmtp smtp = new();
    private TestService service = null!;
    private Person ann = null!;

    private int FailedTries => service.Logs.Lines.Count(line => line.Text.Contains("will be tried again"));

    public async ValueTask InitializeAsync()
    {
        service = await TestService.Start(("Sso__Mail__From", "sso@example.com"), ("Sso__Mail__SmtpUrl", smtp.Url));
        service.MailSource = smtp.AsMailSource();
        ann = service.NewPerson("ann");
    }

    public async ValueTask DisposeAsync()
    {
        await service.DisposeAsync();
        await smtp.DisposeAsync();
    }

    [Fact]
    public async Task A_sign_in_mail_that_cannot_be_sent_is_a_503_on_every_path()
    {
        await ann.SignIn();
        var stranger = service.NewPerson("stranger");
        var browser = service.NewAgent();
        smtp.Refuses = true;

        foreach (var email in new[] { ann.Email, stranger.Email })
        {
            Reply[] replies =
            [
                await browser.Post("/api/public/request-magic-link", new { email }),
                await browser.Post("/api/public/register", new { email, password = Person.GoodPassword, name = "Ann" }),
                await browser.Post("/api/public/forgot-password", new { email }),
                await browser.Submit(await browser.Open("/login"), new { email }),
            ];
            Assert.All(replies, reply => Assert.NotNull(reply.Expect(503).Header("Retry-After")));
        }

        smtp.Refuses = false;
        await stranger.SignIn();
    }

    [Fact]
    public async Task A_notice_arrives_once_the_mail_server_is_back()
    {
        await ApproveDuringAnOutage();
        smtp.Refuses = false;

        await PassMinutesUntil(() => smtp.To(ann.Email).Any(mail => mail.Subject!.Contains("approved")));

        Assert.Empty(service.Logs.Errors);
    }

    [Fact]
    public async Task A_notice_is_tried_ever_less_often_for_a_day_and_then_logged_as_failed()
    {
        await ApproveDuringAnOutage();
        var start = service.Clock.GetUtcNow();
        List<TimeSpan> waits = [];

        while (service.Logs.Errors.Count == 0)
        {
            var (tries, due) = (FailedTries, await NextTry());
            waits.Add(due - service.Clock.GetUtcNow());
            service.Clock.SetUtcNow(due);
            await TestRun.Eventually(() => FailedTries > tries || service.Logs.Errors.Count > 0, "the next try");
        }

        Assert.Contains("failed for good", Assert.Single(service.Logs.Errors).Text);
        Assert.InRange(service.Clock.GetUtcNow() - start, TimeSpan.FromHours(24), TimeSpan.FromHours(25));
        Assert.Equal(waits.Order(), waits);
        Assert.Equal((TimeSpan.FromSeconds(30), TimeSpan.FromHours(1)), (waits[0], waits[^1]));
    }

    private async Task ApproveDuringAnOutage()
    {
        var wiki = await service.NewApp(new { access = "approval" });
        await wiki.Visit(ann);
        await service.Admin.WaitForMail("Access request");
        smtp.Refuses = true;
        await service.Admin.Approve(ann, wiki);
        await TestRun.Eventually(() => FailedTries > 0, "the first try");
    }

    private async Task<DateTimeOffset> NextTry() =>
        (await service.Get<Sso.Functions.Identity.Users.UserStore>().Get(ann.Id)).Outbox.Single().DueAt!.Value;

    private Task PassMinutesUntil(Func<bool> holds) => TestRun.Eventually(
        () =>
        {
            service.Clock.Advance(TimeSpan.FromMinutes(1));
            return holds();
        },
        "the notice");
}
