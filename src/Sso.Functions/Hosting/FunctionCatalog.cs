using System.Reflection;
using Sso.Functions.Web;

namespace Sso.Functions.Hosting;

/// <summary>The <c>[Function]</c> methods of this app, found by their attributes. There is no other route table.</summary>
public static class FunctionCatalog
{
    /// <summary>In the order in which the Functions host tries routes: by name.</summary>
    public static IReadOnlyList<FunctionEntry> All { get; } =
    [
        .. from type in typeof(FunctionCatalog).Assembly.GetExportedTypes()
           where type.Namespace?.StartsWith("Sso.Functions.Endpoints", StringComparison.Ordinal) == true
           from method in type.GetMethods(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
           let function = method.GetCustomAttribute<FunctionAttribute>()
           where function is not null
           orderby function.Name.ToUpperInvariant()
           select new FunctionEntry(function.Name, method),
    ];
}

/// <summary>An HTTP function takes an <c>HttpRequest</c>, then its route values as strings, and returns <c>Task&lt;IResult&gt;</c>.</summary>
public sealed class FunctionEntry(string name, MethodInfo method)
{
    public string Name { get; } = name;
    public MethodInfo Method { get; } = method;

    /// <summary>Null unless this is an HTTP function.</summary>
    public EndpointAttribute? Endpoint => field ??= Trigger<HttpTriggerAttribute>() is null
        ? null
        : Method.GetCustomAttribute<EndpointAttribute>()
            ?? Method.DeclaringType?.GetCustomAttribute<EndpointAttribute>()
            ?? throw new InvalidOperationException($"Function {Name} has no [Endpoint] attribute.");

    public T? Trigger<T>() where T : Attribute => Method.GetParameters()[0].GetCustomAttribute<T>();
}
