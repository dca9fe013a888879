using System.Net;
using System.Net.Sockets;
using System.Text;
using Sweep.Cli.Tests;

namespace Sweep.Explorer.Tests;

public sealed class GuardTests : IDisposable
{
    private readonly ExplorerServer server = new("sir");

    public void Dispose() => server.Dispose();

    [Theory]
    [InlineData(200, "GET ROOT HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(200, "GET ROOTmain.js?again HTTP/1.1|Host: localhost:PORT|Origin: http://localhost:PORT")]
    [InlineData(200, "GET ROOTInter-Regular.otf HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(403, "GET / HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(403, "GET /main.js HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(403, "GET /0123456789abcdef0123456789abcdef/ HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(403, "POST /describe HTTP/1.1|Host: 127.0.0.1:PORT|Content-Length: 0")]
    [InlineData(403, "GET ROOT HTTP/1.1")]
    [InlineData(403, "GET ROOT HTTP/1.1|Host: other.invalid:PORT")]
    [InlineData(403, "GET ROOT HTTP/1.1|Host: 127.0.0.1")]
    [InlineData(403, "POST ROOTdescribe HTTP/1.1|Host: 127.0.0.1:PORT|Origin: http://other.invalid|Content-Length: 0")]
    [InlineData(403, "POST ROOTdescribe HTTP/1.1|Host: 127.0.0.1:PORT|Origin: http://127.0.0.1:1|Content-Length: 0")]
    [InlineData(403, "POST ROOTdescribe HTTP/1.1|Host: 127.0.0.1:PORT|Origin: null|Content-Length: 0")]
    [InlineData(404, "GET ROOT../sweep.dll HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(404, "GET ROOTdescribe HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(404, "PUT ROOTmain.js HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(411, "POST ROOTdescribe HTTP/1.1|Host: 127.0.0.1:PORT")]
    [InlineData(413, "POST ROOTdescribe HTTP/1.1|Host: 127.0.0.1:PORT|Content-Length: 99999999999")]
    [InlineData(400, "GET ROOT HTTP/1.1|Host: 127.0.0.1:PORT|Host: other.invalid")]
    [InlineData(400, "hello")]
    public void Only_its_own_page_is_answered(int status, string request)
    {
        var answer = Send(request);

        Assert.StartsWith($"HTTP/1.1 {status} ", answer, StringComparison.Ordinal);
        Assert.Contains("Content-Security-Policy: default-src 'none';", answer, StringComparison.Ordinal);
        Assert.DoesNotContain("unsafe-", answer.Split("\r\n\r\n")[0], StringComparison.Ordinal);
        Assert.DoesNotContain(new Uri(server.Address).AbsolutePath, answer, StringComparison.Ordinal);
    }

    [Fact]
    public void It_listens_on_loopback_with_a_new_secret_each_time()
    {
        using var other = new ExplorerServer("sir");

        Assert.Equal(IPAddress.Loopback, server.EndPoint.Address);
        Assert.Matches("^/[0-9a-f]{32}/$", new Uri(server.Address).AbsolutePath);
        Assert.NotEqual(new Uri(server.Address).AbsolutePath, new Uri(other.Address).AbsolutePath);
    }

    [Fact]
    public void The_command_prints_its_address_and_says_why_it_cannot_start()
    {
        var stopped = new CancellationToken(canceled: true);
        CliResult Run(params string[] arguments) => InProcess.Run(["explore", "--no-open", .. arguments], stopped);

        Assert.Matches(@"^http://127\.0\.0\.1:\d+/\w{32}/\s*$", Run().Expect(0).Out);
        Assert.Contains("--port", Run("--port", $"{server.EndPoint.Port}").Expect(1).Error, StringComparison.Ordinal);
        Assert.Contains("65535", Run("--port", "70000").Expect(2).Error, StringComparison.Ordinal);
        Assert.Contains("nowhere.toml", Run("nowhere.toml").Expect(2).Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_view_that_is_wrong_or_past_a_limit_is_refused_with_the_reason()
    {
        using var client = new Client("sisv");
        (object Changes, string Reason)[] cases =
        [
            (new { points = 802 }, "from 2 to 801"),
            (new { draws = 4097 }, "from 0 to 4,096"),
            (new { output = "beds" }, "no output 'beds'"),
            (new { set = new { sigma = 2 } }, "outside its range"),
            (new { set = new { betta = 2 } }, "did you mean 'beta'"),
            (new { x = Client.Axis("sigma", 0, 1), y = Client.Axis("sigma", 0, 1) }, "both axes"),
            (new { x = Client.Axis("beta", 2, 1) }, "lower value to a higher"),
            (new { x = Client.Axis("beta", 1, 1 + 1e-12) }, "too short"),
            (new { x = Client.Axis("beta", 0, 1, log: true) }, "above 0"),
            (new { x = "beta" }, "cannot be read at $.view.x"),
        ];
        foreach (var (changes, reason) in cases)
        {
            Assert.Contains(reason, (await client.Map(changes)).Problem, StringComparison.Ordinal);
        }

        var huge = await client.Describe(new { model = new string('#', (2 << 20) + 1) });
        Assert.Contains("limit of 2 MB", huge.Problem, StringComparison.Ordinal);
        foreach (var body in new[] { "", "null", "[", """{"edits":null}""", """{"edits":{"formulas":[null]}}""" })
        {
            Assert.Contains("cannot be read", (await client.Ask("map", body))[0].Problem, StringComparison.Ordinal);
        }
    }

    private string Send(string request)
    {
        var text = request.Replace("PORT", $"{server.EndPoint.Port}", StringComparison.Ordinal)
            .Replace("ROOT", new Uri(server.Address).AbsolutePath, StringComparison.Ordinal)
            .Replace("|", "\r\n", StringComparison.Ordinal);
        using var connection = new TcpClient();
        connection.Connect(server.EndPoint);
        connection.GetStream().Write(Encoding.ASCII.GetBytes(text + "\r\n\r\n"));
        using var answer = new StreamReader(connection.GetStream(), Encoding.Latin1);
        return answer.ReadToEnd();
    }
}
