namespace Sso.Functions.Endpoints.Console;

/// <summary>What the console asks before it destroys something. A GET shows the question, and a POST is the answer.</summary>
/// <param name="Back">Where Cancel leads.</param>
public sealed record Question(string Title, string Consequence, string Button, string Section, string Back)
{
    public bool AsksForReason { get; init; }

    public async Task<IResult> Ask(HttpRequest request, Administrator admin, Func<Parameters, Task<IResult>> act)
    {
        var given = await request.ReadParameters();
        return request.IsRead() ? Reply.Page(Page(null)) : await Reply.Form(request, () => act(given), refusal => Page(refusal.Message));

        QuestionPage Page(string? error) => new() { Admin = admin, Given = given, Error = error, Question = this };
    }

    /// <summary>Returns to <see cref="Back"/> when it is done.</summary>
    public Task<IResult> Ask(HttpRequest request, Administrator admin, string done, Func<Parameters, Task> act) => Ask(request, admin, async form =>
    {
        await act(form);
        return Outcomes.Redirect(Back, done);
    });
}
