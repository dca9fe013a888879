using System.Xml.Linq;
using Sweep.Models;
using Sweep.Reporting.Text;
using Sweep.Reporting.Typesetting;

namespace Sweep.Reporting.Tests;

public sealed class TypesettingTests
{
    [Theory]
    [InlineData("beta0*S/(a + b)", "{β_0S over a+b}")]
    [InlineData("a/b*S", "{a over b}·S")]
    [InlineData("a/b/S*2/a", "{a over bS}·{2 over a}")]
    [InlineData("a - (b - S)", "a−(b−S)")]
    [InlineData("a*-b", "a(−b)")]
    [InlineData("-S^(a + 1)", "−{S to a+1}")]
    [InlineData("(-S)^2*2", "{(−S) to 2}·2")]
    [InlineData("2e-3^a", "{(2×{10 to −3}) to a}")]
    [InlineData("force*Lambda*mu_h", "force·Λμ_h")]
    [InlineData("if(t <= a, b, abs(S))", "{bif\u00A0t≤a|S|otherwise")]
    public void A_formula_keeps_its_meaning(string formula, string expected)
    {
        var model = Model.Parse($"S' = {formula}\na = 1\nb = 1\nbeta0 = 1\nforce = 1\nLambda = 1\nmu_h = 1");
        var markup = MathMl.Wrapping(Typesetter.Terms(model.Statements[0].Value))
            .ToString()
            .Replace("<wbr>", "", StringComparison.Ordinal);
        Assert.Equal(expected, Spoken(XElement.Parse($"<all>{markup}</all>")));
    }

    [Theory]
    [InlineData(0.00012345678, "0.0001235")]
    [InlineData(-1.5e-7, "-1.5e-7")]
    [InlineData(1234.4, "1,234")]
    [InlineData(27020000.4, "27,020,000")]
    [InlineData(9.99996e9, "1e10")]
    public void Numbers_keep_four_digits(double value, string expected) =>
        Assert.Equal(expected, Wording.Number(value));

    [Fact]
    public void Rounding_never_hides_which_side_of_a_limit_a_value_is_on()
    {
        Assert.Equal("0.999998", Wording.NearOne(0.9999981));
        Assert.Equal(
            ["0%", "under 0.1%", "over 99.9%", "100%"], new[] { 0, 1e-9, 1 - 1e-9, 1 }.Select(Wording.Percent));
    }

    private static string Spoken(XElement element)
    {
        var parts = element.Elements().Select(Spoken).ToList();
        return element.Name.LocalName switch
        {
            "mfrac" => $"{{{parts[0]} over {parts[1]}}}",
            "msup" => $"{{{parts[0]} to {parts[1]}}}",
            "msub" => $"{parts[0]}_{parts[1]}",
            _ => element.HasElements ? string.Concat(parts) : element.Value,
        };
    }
}
