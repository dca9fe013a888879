using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Sweep.Explorer.Http;

/// <summary>One request and its answer, which ends when the connection is closed.</summary>
/// <param name="stream">The connection.</param>
/// <param name="input">What is left to read of the request.</param>
/// <param name="head">What has been read of it.</param>
internal sealed class Exchange(NetworkStream stream, Stream input, RequestHead head)
{
    /// <summary>The page may use what this server gives it and nothing else, and no other page may frame it.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src 'self'; "
        + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    /// <summary>How long a client may keep a thread waiting for its request.</summary>
    private const int PatienceMilliseconds = 30_000;

    public RequestHead Head => head;

    public static void Serve(NetworkStream stream, Action<Exchange> answer)
    {
        stream.ReadTimeout = PatienceMilliseconds;
        using var input = new BufferedStream(stream);
        if (RequestHead.Read(input) is { } head)
        {
            answer(new Exchange(stream, input, head));
        }
        else
        {
            new Exchange(stream, input, RequestHead.None).Refuse(HttpStatusCode.BadRequest, "This is not HTTP.");
        }
    }

    public static bool IsDisconnection(Exception fault) =>
        fault is IOException or SocketException or ObjectDisposedException;

    /// <summary>Null, with the request refused, if the body is too long or does not state its length.</summary>
    public byte[]? ReadBody(int maxBytes)
    {
        var stated = Head.Headers.GetValueOrDefault("Content-Length");
        if (!long.TryParse(stated, NumberStyles.None, CultureInfo.InvariantCulture, out var length))
        {
            Refuse(HttpStatusCode.LengthRequired, "The request must state its length.");
            return null;
        }

        if (length > maxBytes)
        {
            Refuse(HttpStatusCode.RequestEntityTooLarge, $"The request is past the limit of {maxBytes >> 20} MB.");
            return null;
        }

        var body = new byte[length];
        input.ReadExactly(body);
        return body;
    }

    public void Refuse(HttpStatusCode status, string reason) =>
        Respond(status, "text/plain; charset=utf-8", Encoding.UTF8.GetBytes(reason + "\n"));

    public void Respond(HttpStatusCode status, string type, byte[] body)
    {
        WriteHead(status, type, $"Content-Length: {body.Length}\r\n");
        stream.Write(body);
        stream.Socket.Shutdown(SocketShutdown.Send);

        // Closing with a part of the request unread would reset the connection, and the client could lose the answer.
        input.CopyTo(Stream.Null);
    }

    /// <summary>Answers with whatever the work writes, and cancels the work when the client leaves.</summary>
    public void RespondInParts(Action<Stream, CancellationToken> work)
    {
        using var left = new CancellationTokenSource();
        WriteHead(HttpStatusCode.OK, "application/octet-stream", "");
        var worker = Threads.Start(() => Produce(work, left.Token));
        try
        {
            stream.ReadTimeout = Timeout.Infinite;
            input.CopyTo(Stream.Null);
        }
        finally
        {
            left.Cancel();
            worker.Join();
        }
    }

    private void Produce(Action<Stream, CancellationToken> work, CancellationToken left)
    {
        try
        {
            work(stream, left);
            stream.Socket.Shutdown(SocketShutdown.Send);
        }
        catch (Exception fault) when (fault is OperationCanceledException || IsDisconnection(fault))
        {
            // The client no longer wants the answer.
        }
    }

    private void WriteHead(HttpStatusCode status, string type, string more) => stream.Write(Encoding.ASCII.GetBytes(
        $"HTTP/1.1 {(int)status} {status}\r\n"
        + $"Content-Type: {type}\r\n"
        + $"Content-Security-Policy: {Policy}\r\n"
        + "Cross-Origin-Opener-Policy: same-origin\r\n"
        + "Cross-Origin-Resource-Policy: same-origin\r\n"
        + "Referrer-Policy: same-origin\r\n"
        + "X-Content-Type-Options: nosniff\r\n"
        + "Cache-Control: no-store\r\n"
        + "Connection: close\r\n"
        + more
        + "\r\n"));
}
