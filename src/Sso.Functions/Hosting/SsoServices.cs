using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Sso.Functions.Hosting;

public static class SsoServices
{
    /// <summary>Registers the whole service but for its key ring and mail sender, which each host chooses.</summary>
    public static IServiceCollection AddSso(this IServiceCollection services, SsoSettings settings)
    {
        services.AddSingleton(settings).AddMetrics().TryAddSingleton(TimeProvider.System);
        var marked = typeof(SsoServices).Assembly.GetExportedTypes().Where(type => type.IsDefined(typeof(SingletonAttribute), inherit: false));
        foreach (var type in marked.Union(FunctionCatalog.All.Select(function => function.Method.DeclaringType!)))
        {
            services.AddSingleton(type);
        }

        return services;
    }
}
