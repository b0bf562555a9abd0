using System.Text.Json.Nodes;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.Routing.Template;

namespace Sso.StandIns.Host;

/// <summary>A function as its worker describes it to the host.</summary>
public sealed class WorkerFunction
{
    private readonly TemplateMatcher? matcher;

    internal WorkerFunction(Rpc.Function function)
    {
        (Id, Name) = (function.Id, function.Name);
        var trigger = function.RawBindings.Select(binding => JsonNode.Parse(binding)!)
            .Single(binding => ((string)binding["type"]!).EndsWith("Trigger", StringComparison.Ordinal));
        (Trigger, Parameter) = ((string)trigger["type"]!, (string)trigger["name"]!);
        Methods = [.. trigger["methods"]?.AsArray().Select(method => (string)method!) ?? []];
        matcher = Trigger == "httpTrigger" ? new TemplateMatcher(TemplateParser.Parse((string?)trigger["route"] ?? Name), []) : null;
    }

    public string Name { get; }

    /// <summary>Such as <c>queueTrigger</c>.</summary>
    public string Trigger { get; }

    internal string Id { get; }
    internal string Parameter { get; }
    private string[] Methods { get; }

    /// <summary>The route's values, or null when the request is not for this function. Route constraints are not applied.</summary>
    internal RouteValueDictionary? Match(HttpRequest request)
    {
        RouteValueDictionary values = [];
        return Methods.Contains(request.Method, StringComparer.OrdinalIgnoreCase) && matcher!.TryMatch(request.Path, values) ? values : null;
    }
}
