using System.Net;
using Sweep.Explorer.Http;
using Sweep.Explorer.Subjects;
using Sweep.Models;

namespace Sweep.Explorer;

/// <summary>The server of <c>sweep explore</c>. It listens until it is disposed of.</summary>
internal sealed class ExplorerServer : IDisposable
{
    /// <summary>The largest model, with room for JSON's escapes and for the rest of a view.</summary>
    private const int MaxRequestBytes = 4 * ModelLimits.FileBytes;

    private readonly Session session;
    private readonly LoopbackServer server;
    private readonly Guard guard;

    /// <param name="nameOrPath">A study, a fit or a model; null for a built-in model to start from.</param>
    /// <param name="port">0 takes any free port.</param>
    /// <exception cref="InputException">A file is missing or not valid.</exception>
    public ExplorerServer(string? nameOrPath, int port = 0)
    {
        session = new Session(new SubjectWatcher(SubjectReader.Open(nameOrPath)));
        server = new LoopbackServer(port);
        guard = new Guard(server.EndPoint.Port);
        server.Start(Answer);
    }

    /// <summary>The address of the page, with its secret.</summary>
    public string Address => guard.Address;

    public IPEndPoint EndPoint => server.EndPoint;

    public Session Session => session;

    public void Dispose() => server.Dispose();

    private void Answer(Exchange exchange)
    {
        var head = exchange.Head;
        if (guard.Objection(head) is { } objection)
        {
            exchange.Refuse(HttpStatusCode.Forbidden, objection);
        }
        else if (head.Method == "GET" && PageFiles.Find(guard.NameIn(head)) is var (type, content))
        {
            exchange.Respond(HttpStatusCode.OK, type, content);
        }
        else if (head.Method != "POST" || session.Find(guard.NameIn(head)) is not { } question)
        {
            exchange.Refuse(HttpStatusCode.NotFound, "The explorer has no such page.");
        }
        else if (exchange.ReadBody(MaxRequestBytes) is { } body)
        {
            exchange.RespondInParts((output, left) => session.Answer(question, body, output, left));
        }
    }
}
