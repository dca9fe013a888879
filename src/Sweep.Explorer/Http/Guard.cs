using System.Security.Cryptography;
using System.Text;

namespace Sweep.Explorer.Http;

/// <summary>Admits only the page that was opened at the printed address.</summary>
internal sealed class Guard(int port)
{
    private const int SecretDigits = 32;

    /// <summary>A browser leaves this port out of its headers.</summary>
    private const int DefaultPort = 80;

    private readonly string root = $"/{RandomNumberGenerator.GetHexString(SecretDigits, lowercase: true)}/";

    public string Address => $"http://127.0.0.1:{port}{root}";

    /// <summary>Why a request is refused, or null.</summary>
    public string? Objection(RequestHead head)
    {
        // A site can point its own name at 127.0.0.1, but the browser still sends that name.
        var host = head.Headers.GetValueOrDefault("Host", "").ToLowerInvariant();
        var suffix = port == DefaultPort ? "" : $":{port}";
        if (host != "127.0.0.1" + suffix && host != "localhost" + suffix)
        {
            return "The explorer answers only at the address that it printed.";
        }

        if (head.Headers.TryGetValue("Origin", out var origin) && origin != "http://" + host)
        {
            return "The explorer answers only its own page.";
        }

        var start = Encoding.UTF8.GetBytes(head.Path[..Math.Min(root.Length, head.Path.Length)]);
        return CryptographicOperations.FixedTimeEquals(start, Encoding.UTF8.GetBytes(root))
            ? null
            : "Open the whole address that 'sweep explore' printed. It is new each time that the explorer starts.";
    }

    /// <summary>What an admitted request asks for: its path after the secret.</summary>
    public string NameIn(RequestHead head) => head.Path[root.Length..];
}
