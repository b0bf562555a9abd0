using System.Reflection;
using Sso.Functions.Hosting;

namespace Sso.Local.Functions;

internal static partial class BackgroundCall
{
    /// <summary>Runs a queue or timer function. As on the platform, a failure is logged and stops nothing else.</summary>
    public static async Task<bool> TryRun(this FunctionEntry function, IServiceProvider services, object trigger, CancellationToken stopping)
    {
        try
        {
            var instance = services.GetRequiredService(function.Method.DeclaringType!);
            var rest = function.Method.GetParameters().Skip(1).Select(parameter => parameter.ParameterType == typeof(CancellationToken)
                ? (object)stopping
                : throw new NotSupportedException($"Parameter {parameter.Name} cannot be bound locally."));
            await (Task)function.Method.Invoke(instance, BindingFlags.DoNotWrapExceptions, null, [trigger, .. rest], null)!;
            return true;
        }
        catch (Exception e)
        {
            Failed(services.GetRequiredService<ILogger<FunctionEntry>>(), e, function.Name);
            return false;
        }
    }

    [LoggerMessage(LogLevel.Error, "Function {Function} failed.")]
    private static partial void Failed(ILogger logger, Exception exception, string function);
}
