using Microsoft.Extensions.DependencyInjection;
using Sso.Functions.Platform.Mail;
using Sso.Local.Mail;

namespace Sso.Tests.Local;

public sealed class BackgroundTests
{
    [Fact]
    public async Task A_queue_function_that_crashes_gets_its_message_again()
    {
        await using var service =
            await TestService.Start(new ServiceOptions { Services = services => services.AddSingleton<IMailSender, CrashingSender>() });
        var (payroll, ann) = (await service.NewApp(new { access = "approval" }), service.NewPerson("ann"));

        await payroll.Visit(ann);

        await TestRun.Eventually(
            async () =>
            {
                service.Clock.Advance(TimeSpan.FromSeconds(30));
                return (await service.Admin.Inbox()).Any(mail => mail.Text.Contains(ann.Email));
            },
            "the request mail");
        Assert.Contains("Function DeliverNotices failed", service.Logs.Text);
    }

    [Fact]
    public async Task A_timer_function_runs_when_the_clock_reaches_its_schedule()
    {
        await using var service = await TestService.Start(new ServiceOptions { Timers = true });

        service.Clock.Advance(TimeSpan.FromDays(1));

        await TestRun.Eventually(() => service.Logs.Text.Contains("Swept"), "the sweeper");
    }

    /// <summary>A notice is queued twice, so only a retried message can outlast two crashes.</summary>
    private sealed class CrashingSender(Mailbox mailbox) : IMailSender
    {
        private int requests;

        public Task Send(OutgoingMail mail) =>
            mail.Subject.StartsWith("Access request")
                && Interlocked.Increment(ref requests) <= 2 ? throw new InvalidOperationException("A bug.") : mailbox.Send(mail);
    }
}
