using Microsoft.Extensions.DependencyInjection;

namespace Sso.Functions.Hosting;

/// <summary>Gives the worker the one instance of each function class, where it would construct one for every request.</summary>
internal sealed class SingletonActivator(IServiceProvider services) : IFunctionActivator
{
    public object CreateInstance(Type instanceType, FunctionContext context) => services.GetRequiredService(instanceType);
}
