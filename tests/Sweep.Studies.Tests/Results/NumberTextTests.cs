using System.Globalization;
using System.Text;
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
        var random = new Random(1);
        var powers = Enumerable.Range(-1074, 2098).Select(exponent => Math.ScaleB(1, exponent));
        var values = powers.SelectMany(power => new[] { power, Math.BitDecrement(power), Math.BitIncrement(power) })
            .Concat(
                Enumerable.Range(0, 50_000)
                    .Select(_ => BitConverter.Int64BitsToDouble(random.NextInt64(0x7FF0000000000000))));
        foreach (var value in values)
        {
            Assert.Equal(value, double.Parse(Text(value), CultureInfo.InvariantCulture));
            Assert.InRange(Text(value).Length, 1, "-1.2345678901234567E-300".Length);
        }
    }

    [Fact]
    public void Ordinary_numbers_have_the_runtimes_text()
    {
        var random = new Random(2);
        for (var i = 0; i < 100_000; i++)
        {
            var value =
                (i % 2 == 0 ? random.NextDouble() - 0.5 : random.Next(1, 100_000)) / Math.Pow(10, random.Next(-9, 12));
            Assert.Equal(value.ToString("R", CultureInfo.InvariantCulture), Text(value));
        }
    }

    private static string Text(double value)
    {
        var room = new byte[NumberText.Room];
        return Encoding.UTF8.GetString(room, 0, NumberText.Write(value, room));
    }
}
