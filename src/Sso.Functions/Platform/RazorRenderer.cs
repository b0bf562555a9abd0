using System.Collections.Concurrent;
using System.Reflection;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;

namespace Sso.Functions.Platform;

/// <summary>Renders Razor components, which escape all text, to HTML.</summary>
[Singleton]
public sealed class RazorRenderer(IServiceProvider services, ILoggerFactory loggers)
{
    private readonly ConcurrentDictionary<Type, PropertyInfo[]> parameters = new();

    /// <param name="model">An instance that only carries the parameters, so that the compiler checks their names and types.</param>
    public async Task<string> Render(IComponent model)
    {
        var type = model.GetType();
        var values = parameters
            .GetOrAdd(type, _ => [.. type.GetProperties().Where(property => property.IsDefined(typeof(ParameterAttribute)))])
            .ToDictionary(property => property.Name, property => property.GetValue(model));
        await using var renderer = new HtmlRenderer(services, loggers);
        return await renderer.Dispatcher.InvokeAsync(async () =>
            (await renderer.RenderComponentAsync(type, ParameterView.FromDictionary(values))).ToHtmlString());
    }
}
