using System.Reflection;

namespace Sweep.Cli.Tests;

/// <summary>
/// Programs written against a release keep working, so the API may grow but never shrink. A release adds its new
/// members to PublicApi.txt.
/// </summary>
public sealed class PublicApiTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    [Fact]
    public void Every_member_that_was_promised_is_still_there()
    {
        var promised = File.ReadAllLines(Path.Combine(Repository.Root, "tests", "Sweep.Cli.Tests", "PublicApi.txt"));
        var present = promised.Select(line => line.Split('.')[1]).Distinct().SelectMany(LinesOfPackage);

        Assert.NotEmpty(promised);
        Assert.Empty(promised.Except(present));
    }

    /// <summary>
    /// Only types of the package's own namespaces count, so that one moved to another package is missed.
    /// </summary>
    private static IEnumerable<string> LinesOfPackage(string name) => Assembly.Load($"Sweep.{name}").GetExportedTypes()
        .Where(type => type.Namespace.Split('.')[1] == name)
        .SelectMany(Lines);

    private static IEnumerable<string> Lines(Type type) =>
        type.GetMembers(Declared).Select(Describe).OfType<string>().Select(member => $"{type.FullName}: {member}");

    /// <summary>Null for accessors, and for what the compiler gives every record and enum.</summary>
    private static string Describe(MemberInfo member) => member switch
    {
        {
            Name: "Equals" or "GetHashCode" or "ToString" or "<Clone>$" or "value__",
        } or MethodInfo { IsSpecialName: true } =>
            null,
        FieldInfo { IsLiteral: true } constant => $"{constant.Name} = {constant.GetRawConstantValue()}",
        PropertyInfo property =>
            $"{Name(property.PropertyType)} {property.Name}{(property.GetSetMethod() is null ? "" : " { set }")}",
        MethodBase method =>
            $"{Name((method as MethodInfo)?.ReturnType ?? typeof(void))} "
                + $"{method.Name}({string.Join(", ", method.GetParameters().Select(Describe))})",
        _ => member.ToString(),
    };

    private static string Describe(ParameterInfo parameter) =>
        $"{Name(parameter.ParameterType)} {parameter.Name}{(parameter.IsOptional ? "?" : "")}";

    private static string Name(Type type) =>
        type.IsGenericType
            ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Name))}>"
            : type.Name;
}
