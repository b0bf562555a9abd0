using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Routing.Template;

namespace Sso.Tests.Deployment;

/// <summary>An HTTP trigger as functions.metadata describes it.</summary>
internal sealed class HostRoute(string function, JsonNode trigger)
{
    public string Template { get; } = (string?)trigger["route"] ?? function;
    public string SamplePath => $"/{Regex.Replace(Template, "{.*?}", "any-value")}";
    public string? AuthLevel { get; } = (string?)trigger["authLevel"];
    public string[] Methods { get; } = [.. trigger["methods"]?.AsArray().Select(method => $"{method}".ToLowerInvariant()) ?? []];

    /// <summary>The host takes the first match by function name, not the most specific one.</summary>
    public bool Hides(HostRoute later) => Methods.Intersect(later.Methods).Any()
        && new TemplateMatcher(TemplateParser.Parse(Template), []).TryMatch(later.SamplePath, []);

    public override string ToString() => $"{function} ({Template})";
}
