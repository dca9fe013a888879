using System.Reflection;

namespace Sweep.Cli.Tests;

/// <summary>Programs written against a release keep working, so PublicApi.txt only ever gains lines.</summary>
public sealed class PublicApiTests
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly string[] Libraries = ["Models", "Numerics", "Analysis", "Studies", "Actors", "Reporting"];

    [Fact]
    public void The_public_API_is_the_one_that_was_promised()
    {
        var promised = File.ReadAllLines(Path.Combine(Repository.Root, "tests", "Sweep.Cli.Tests", "PublicApi.txt"));
        var present = Libraries.SelectMany(name => Assembly.Load("Sweep." + name).GetExportedTypes()).SelectMany(Lines).Order(StringComparer.Ordinal).ToList();

        string[] changes = [.. promised.Except(present).Select(line => "- " + line), .. present.Except(promised).Select(line => "+ " + line)];

        Assert.True(changes.Length == 0, "Restore each '-', and add each '+' that is meant to PublicApi.txt:\n" + string.Join('\n', changes));
    }

    private static IEnumerable<string> Lines(Type type) => type.GetMembers(Declared).Select(Describe).OfType<string>().Select(member => $"{type.FullName}: {member}");

    /// <summary>Null for accessors, and for what the compiler gives every record and enum.</summary>
    private static string Describe(MemberInfo member) => member switch
    {
        { Name: "Equals" or "GetHashCode" or "ToString" or "<Clone>$" or "value__" } or MethodInfo { IsSpecialName: true } => null,
        FieldInfo { IsLiteral: true } constant => $"{constant.Name} = {constant.GetRawConstantValue()}",
        PropertyInfo property => $"{Name(property.PropertyType)} {property.Name}{(property.GetSetMethod() is null ? "" : " { set }")}",
        MethodBase method => $"{Name((method as MethodInfo)?.ReturnType ?? typeof(void))} {method.Name}({string.Join(", ", method.GetParameters().Select(Describe))})",
        _ => member.ToString(),
    };

    private static string Describe(ParameterInfo parameter) => $"{Name(parameter.ParameterType)} {parameter.Name}{(parameter.IsOptional ? "?" : "")}";

    private static string Name(Type type) =>
        type.IsGenericType ? $"{type.Name.Split('`')[0]}<{string.Join(", ", type.GetGenericArguments().Select(Name))}>" : type.Name;
}
