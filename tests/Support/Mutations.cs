namespace Sweep.Tests.Support;

/// <summary>Damages valid inputs at random, to fuzz what reads them.</summary>
internal static class Mutations
{
    private static readonly string[] Splinters =
    [
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        "\"",
        "'",
        "\"\"\"",
        "'''",
        "\\",
        "=",
        ",",
        ";",
        ".",
        "#",
        "\n",
        "\r",
        "\t",
        " ",
        "\0",
        "^",
        "-",
        "/",
        "*",
        "<",
        "%",
        " in ",
        "inf",
        "nan",
        " not ",
        " and ",
        "t",
        "d",
        "/dt",
        "(0)",
        "(t)",
        "0",
        "1e999",
        "1e-999",
        "99999999999999999999",
        "2021-07-01",
        "true",
        "new ",
        "dfe ",
        "infected ",
        "if(",
        "pi()",
        "R0",
        "peak(",
        "[[",
        "²",
        "⁻",
        "“",
        "”",
        "’",
        "𝛽",
        "\uD835",
        "\uDEFD",
        "\u0301",
        "\u200B",
        "∈",
        "\\u00",
    ];

    public static string Of(string text, Random random)
    {
        for (var left = random.Next(1, 4); left > 0; left--)
        {
            var start = random.Next(text.Length + 1);
            var end = Math.Min(text.Length, start + random.Next(random.Next(2) == 0 ? 3 : 40));
            text = random.Next(5) switch
            {
                0 => text.Remove(start, end - start),
                1 => text.Insert(random.Next(text.Length + 1), text[start..end]),
                2 => text[..start] + Splinters[random.Next(Splinters.Length)] + text[end..],
                _ => text.Insert(start, Splinters[random.Next(Splinters.Length)]),
            };
        }

        return text;
    }

    public static byte[] Of(byte[] bytes, Random random)
    {
        var damaged = bytes[..(random.Next(4) == 0 ? random.Next(1, bytes.Length) : bytes.Length)];
        for (var left = random.Next(1, 4); left > 0; left--)
        {
            damaged[random.Next(damaged.Length)] = (byte)random.Next(256);
        }

        return damaged;
    }
}
