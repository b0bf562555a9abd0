using System.Text.RegularExpressions;

namespace Sso.Tests;

public class DocsTests
{
    private static readonly string[] Pages =
        [.. new[] { "", "docs", "samples" }.SelectMany(folder => Directory.GetFiles(Path.Combine(TestRun.Repository, folder), "*.md"))];

    [Fact]
    public void Every_link_leads_to_a_file_and_heading_that_exist() => Assert.All(Found(@"(?<=\]\(|src="")(?!https?:)[^)""]+"), link =>
    {
        var parts = link.Text.Split('#');
        var target = parts[0] == "" ? link.Page : Path.Combine(Path.GetDirectoryName(link.Page)!, parts[0]);
        Assert.True(Path.Exists(target), $"There is no {target}.");
        if (parts is [_, var anchor])
        {
            Assert.Contains(anchor, File.ReadLines(target).Where(line => line.StartsWith('#')).Select(AnchorOf));
        }
    });

    [Fact]
    public void Every_test_class_that_the_docs_name_exists() =>
        Assert.All(Found(@"(?<=`)\w+Tests(?=`)"), name => Assert.Contains(typeof(DocsTests).Assembly.GetTypes(), type => type.Name == name.Text));

    private static string AnchorOf(string heading) => Regex.Replace(heading.TrimStart('#', ' ').ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-');

    private static List<(string Page, string Text)> Found(string pattern)
    {
        var found = Pages.SelectMany(page => Regex.Matches(File.ReadAllText(page), pattern).Select(match => (page, match.Value))).ToList();
        Assert.NotEmpty(found);
        return found;
    }
}
