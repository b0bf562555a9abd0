using NetArchTest.Rules;
using Sso.Functions.Hosting;

namespace Sso.Tests;

/// <summary>Arrows run one way: Endpoints → Web → Identity → Platform.</summary>
public sealed class DependencyTests
{
    [Theory]
    [InlineData("Platform", "Sso.Functions.Identity", "Sso.Functions.Web", "Sso.Functions.Endpoints", "Sso.Functions.Hosting")]
    [InlineData("Identity", "Sso.Functions.Web", "Sso.Functions.Endpoints", "Sso.Functions.Hosting", "Microsoft.AspNetCore.Http")]
    [InlineData("Web", "Sso.Functions.Endpoints", "Sso.Functions.Hosting")]
    public void A_layer_knows_nothing_of_those_above_it(string layer, params string[] above) => Assert.Empty(Users(layer, above));

    [Fact]
    public void The_check_sees_the_arrows_that_are_allowed() => Assert.NotEmpty(Users("Web", "Sso.Functions.Identity"));

    private static IEnumerable<string> Users(string layer, params string[] used)
    {
        var types = Types.InAssembly(typeof(FunctionCatalog).Assembly).That().ResideInNamespace($"Sso.Functions.{layer}");
        Assert.NotEmpty(types.GetTypes());
        return types.And().HaveDependencyOnAny(used).GetTypes().Select(type => type.FullName);
    }
}
