using System.Globalization;
using System.Text;
using CsCheck;
using Sweep.Studies.Formats;

namespace Sweep.Studies.Tests.Results;

public class NumberTextTests
{
    [Theory]
    [InlineData(0.556, "0.556")]
    [InlineData(-0.0, "0")]
    [InlineData(1500, "1500")]
    [InlineData(-0.0001, "-0.0001")]
    [InlineData(1e-5, "1E-05")]
    [InlineData(1e15, "1E+15")]
    [InlineData(1e23, "1E+23")]
    [InlineData(double.Epsilon, "5E-324")]
    [InlineData(double.MinValue, "-1.7976931348623157E+308")]
    [InlineData(double.NaN, "")]
    public void Numbers_are_written_as_people_expect(double value, string expected) =>
        Assert.Equal(expected, Text(value));

    [Fact]
    public void Every_number_reads_back()
    {
        static void AssertReadsBack(double value)
        {
            Assert.Equal(value, double.Parse(Text(value), CultureInfo.InvariantCulture));
            Assert.InRange(Text(value).Length, 1, "-1.2345678901234567E-300".Length);
        }

        var powers = Enumerable.Range(-1074, 2098).Select(exponent => Math.ScaleB(1, exponent));
        Assert.All(powers.SelectMany(x => new[] { x, Math.BitDecrement(x), Math.BitIncrement(x) }), AssertReadsBack);
        Gen.Long[0, 0x7FEFFFFFFFFFFFFF].Select(BitConverter.Int64BitsToDouble).Check(50_000, AssertReadsBack);
    }

    [Fact]
    public void Ordinary_numbers_have_the_runtimes_text()
    {
        var digits = Gen.OneOf(Gen.Double.Unit.Select(x => x - 0.5), Gen.Int[1, 99_999].Select(n => (double)n));

        Gen.Select(digits, Gen.Int[-9, 11], (x, shift) => x / Math.Pow(10, shift))
            .Check(100_000, value => Assert.Equal(value.ToString("R", CultureInfo.InvariantCulture), Text(value)));
    }

    private static string Text(double value)
    {
        var room = new byte[NumberText.Room];
        return Encoding.UTF8.GetString(room, 0, NumberText.Write(value, room));
    }
}
