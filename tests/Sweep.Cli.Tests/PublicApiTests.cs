using System.Reflection;

namespace Sweep.Cli.Tests;

/// <summary>
/// Programs written against a release keep working, so the API may grow but never shrink. PublicApi.txt lists it, so
/// that nothing becomes public by accident.
/// </summary>
public sealed class PublicApiTests
{
    private const BindingFlags Declared =
        BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly;

    private static readonly string[] Promised =
        File.ReadAllLines(Path.Combine(Repository.Root, "tests", "Sweep.Cli.Tests", "PublicApi.txt"));

    private static IEnumerable<Type> PublicTypes => Directory.GetDirectories(Path.Combine(Repository.Root, "src"))
        .Select(Path.GetFileName)
        .Where(project => project != "Sweep.Cli")
        .SelectMany(project => Assembly.Load(project).GetExportedTypes());

    [Fact]
    public void Every_member_that_was_promised_is_still_there()
    {
        // A type that has moved to another package counts as gone.
        var inPlace = PublicTypes.Where(type =>
            type.FullName.StartsWith(type.Assembly.GetName().Name + ".", StringComparison.Ordinal));

        Assert.NotEmpty(Promised);
        Assert.Empty(Promised.Except(inPlace.SelectMany(Lines)));
    }

    [Fact]
    public void Every_public_member_is_promised()
    {
        var added = PublicTypes.SelectMany(Lines).Except(Promised).Order(StringComparer.Ordinal).ToList();

        Assert.True(added.Count == 0, $"Make these internal, or list them in the file:\n{string.Join('\n', added)}");
    }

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
