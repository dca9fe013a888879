using System.Globalization;
using CsCheck;
using Sweep.Numerics.Functions;

namespace Sweep.Numerics.Tests.Functions;

public class ElementaryTests
{
    private static readonly double[] Special =
    [
        0, -0.0, 1, -1, 2, -3, 0.5, -0.5, 5e-324, 1e-310, 709.7, 711, -744, -800,
        double.PositiveInfinity, double.NegativeInfinity, double.NaN,
    ];

    private static readonly Dictionary<string, (Func<double, double> Own, Func<double, double> System)> Pairs = new()
    {
        ["exp"] = (Elementary.Exp, Math.Exp),
        ["log"] = (Elementary.Log, Math.Log),
        ["log10"] = (Elementary.Log10, Math.Log10),
        ["sin"] = (Elementary.Sin, Math.Sin),
        ["cos"] = (Elementary.Cos, Math.Cos),
        ["tan"] = (Elementary.Tan, Math.Tan),
        ["tanh"] = (Elementary.Tanh, Math.Tanh),
        ["asin"] = (Elementary.Asin, Math.Asin),
        ["acos"] = (Elementary.Acos, Math.Acos),
        ["atan"] = (Elementary.Atan, Math.Atan),
    };

    [Theory]
    [InlineData("exp", 1e-5, 740, 1)]
    [InlineData("log", 1e-320, 1e308, 1)]
    [InlineData("log", 0.5, 2, 1)]
    [InlineData("log10", 1e-30, 1e30, 2)]
    [InlineData("sin", 1e-9, 1e13, 1)]
    [InlineData("cos", 1e-9, 1e13, 1)]
    [InlineData("tan", 1e-9, 1e13, 1)]
    [InlineData("tanh", 1e-20, 50, 2)]
    [InlineData("asin", 1e-3, 1, 1)]
    [InlineData("acos", 1e-3, 1, 1)]
    [InlineData("atan", 1e-20, 1e20, 1)]
    public void A_function_agrees_with_the_system_in_the_last_place(string name, double low, double high, int places)
    {
        var (own, system) = Pairs[name];

        Gen.Double[Math.Log(low), Math.Log(high)].Select(Math.Exp).Array[3000].Check(1, sizes => Assert.All(
            sizes.Concat(sizes.Select(size => -size)).Concat(Special), x => AssertWithin(places, system(x), own(x))));
    }

    [Fact]
    public void Powers_agree_with_the_system_in_the_last_place()
    {
        Assert.All(Special, x => Assert.All(Special, y => AssertWithin(1, Math.Pow(x, y), Elementary.Pow(x, y))));
        Gen.Select(Gen.Double[0.01, 30], Gen.Double[-150, 150]).Array[5000].Check(1, pairs => Assert.All(
            pairs, pair => AssertWithin(1, Math.Pow(pair.Item1, pair.Item2), Elementary.Pow(pair.Item1, pair.Item2))));
    }

    [Fact]
    public void Powers_of_ten_are_the_numbers_that_people_type() => Assert.All(Enumerable.Range(-22, 45), power =>
    {
        var typed = double.Parse($"1e{power}", CultureInfo.InvariantCulture);
        Assert.Equal(typed, Elementary.Pow(10, power));
        Assert.Equal(power, Elementary.Log10(typed));
    });

    [Fact]
    public void Small_differences_from_one_keep_their_digits() =>
        Near.Relative(1e-10 + 5e-21, Elementary.ExpMinusOne(1e-10), 2e-16);

    // The expected values are from mpmath, at 50 digits.
    [Theory]
    [InlineData("GammaLn", 1e-08, 0, 0, 18.42068073818021)]
    [InlineData("GammaLn", 0.5, 0, 0, 0.5723649429247001)]
    [InlineData("GammaLn", 3.7, 0, 0, 1.428072326665388)]
    [InlineData("GammaLn", 1000000.0, 0, 0, 12815504.569147611)]
    [InlineData("Erfc", -1.2, 0, 0, 1.9103139782296354)]
    [InlineData("Erfc", 0.3, 0, 0, 0.6713732405408726)]
    [InlineData("Erfc", 0.5, 0, 0, 0.4795001221869535)]
    [InlineData("Erfc", 2.5, 0, 0, 0.0004069520174449589)]
    [InlineData("Erfc", 6.5, 0, 0, 3.8421483271206475e-20)]
    [InlineData("Erfc", 26, 0, 0, 5.663192408856143e-296)]
    [InlineData("ErfcInv", 1e-300, 0, 0, 26.209469960516124)]
    [InlineData("ErfcInv", 1e-09, 0, 0, 4.320005384913445)]
    [InlineData("ErfcInv", 0.46, 0, 0, 0.5224436173171789)]
    [InlineData("ErfcInv", 0.5, 0, 0, 0.4769362762044699)]
    [InlineData("ErfcInv", 0.999999, 0, 0, 8.862269254784741e-07)]
    [InlineData("ErfcInv", 1.7, 0, 0, -0.7328690779592167)]
    [InlineData("GammaLower", 0.01, 1e-30, 0, 0.5040472728599954)]
    [InlineData("GammaLower", 2.5, 1, 0, 0.15085496391539036)]
    [InlineData("GammaLower", 2.5, 9, 0, 0.9970535954121197)]
    [InlineData("GammaLower", 10000.0, 9700, 0, 0.001234175584468492)]
    [InlineData("GammaUpper", 0.01, 1.001, 0, 0.0022125385139097806)]
    [InlineData("GammaUpper", 3, 400, 0, 1.5398155074540276e-169)]
    [InlineData("GammaUpper", 10000.0, 10500, 0, 4.2758724550596475e-07)]
    [InlineData("Beta", 0.5, 0.5, 1e-09, 2.0131684845150097e-05)]
    [InlineData("Beta", 2, 5, 0.6, 0.95904)]
    [InlineData("Beta", 300, 700, 0.25, 0.00017989197772738934)]
    [InlineData("Beta", 500, 0.5, 0.9, 1.0453677938354859e-24)]
    public void Special_functions_match_their_references(string name, double a, double b, double c, double expected)
    {
        var actual = name switch
        {
            "GammaLn" => SpecialFunctions.GammaLn(a),
            "Erfc" => SpecialFunctions.Erfc(a),
            "ErfcInv" => SpecialFunctions.ErfcInv(a),
            "GammaLower" => SpecialFunctions.GammaLowerRegularized(a, b),
            "GammaUpper" => SpecialFunctions.GammaUpperRegularized(a, b),
            _ => SpecialFunctions.BetaRegularized(a, b, c),
        };

        Near.Relative(expected, actual, b == 0 ? 6e-16 : 1e-14);
    }

    private static void AssertWithin(int places, double expected, double actual)
    {
        var apart = (Int128)BitConverter.DoubleToInt64Bits(expected) - BitConverter.DoubleToInt64Bits(actual);
        Assert.True(
            double.IsNaN(expected) ? double.IsNaN(actual) : Int128.Abs(apart) <= places,
            $"{actual} is not {expected}.");
    }
}
