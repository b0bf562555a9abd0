using Sso.Functions.Platform.Mail;
using Sso.Local.Mail;

namespace Sso.Tests.Local;

public sealed class HostTests(ServiceFixture fixture) : Story(fixture)
{
    [Fact]
    public async Task A_wrong_method_is_404_as_on_the_platform()
    {
        (await Ann.Get("/healthz")).Expect(200);
        (await Ann.Delete("/healthz")).Expect(404);
    }

    [Fact]
    public async Task Two_instances_share_one_mailbox_which_lists_the_newest_first()
    {
        await using var second = await Service.StartSecondInstance();
        await Service.Get<IMailSender>().Send(new(Ann.Email, "First", "", ""));
        await second.Get<IMailSender>().Send(new(Ann.Email, "Second", "", ""));
        await second.Get<IMailSender>().Send(new("other@example.com", "Third", "", ""));

        Assert.Equal(["Second", "First"], (await Service.MailTo(Ann.Email.ToUpperInvariant())).Select(mail => mail.Subject));
    }

    [Fact]
    public async Task The_mailbox_answers_only_to_a_local_host_name() =>
        (await Ann.Get("/dev/mail.json", ("Host", "rebound.example"))).Expect(404);

    [Fact]
    public async Task The_mailbox_forgets_its_oldest_mail()
    {
        var folder = TestRun.NewFolder();
        var mailbox = new Mailbox(folder, TimeProvider.System);
        for (var number = 0; number <= Mailbox.Capacity + 100; number++)
        {
            await mailbox.Send(new(Ann.Email, $"{number}", "", ""));
        }

        Assert.Equal(Mailbox.Capacity, Directory.GetFiles(Path.Combine(folder, "mail")).Length);
        Assert.Equal($"{Mailbox.Capacity + 100}", mailbox.Read().First().Subject);
    }
}
