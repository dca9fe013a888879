using System.Collections.Concurrent;
using Sweep.Explorer.Downloads;
using Sweep.Explorer.Http;
using Sweep.Explorer.Maps;
using Sweep.Explorer.Scenarios;
using Sweep.Explorer.Subjects;
using Sweep.Explorer.Views;
using Sweep.Models;

namespace Sweep.Explorer;

/// <summary>Computes the parts of the answer to one kind of request, each as it is needed.</summary>
internal delegate IEnumerable<Message> Question(Request request, CancellationToken cancellation);

/// <summary>
/// Answers the page. Each request holds its whole view, so the session keeps only what saves time, and any number of
/// tabs may share it.
/// </summary>
internal sealed class Session(SubjectWatcher watcher)
{
    private const int KeptWorkspaces = 3;
    private const int KeptMaps = 8;

    private readonly Recent<(Subject, string), Workspace> workspaces = new(KeptWorkspaces);
    private readonly Recent<(Workspace, string), MapPicture> maps = new(KeptMaps);
    private readonly ConcurrentDictionary<string, DiskState> builtIn = [];
    private int answering;

    /// <summary>The requests that are being worked on.</summary>
    public int Answering => Volatile.Read(ref answering);

    public Question? Find(string name) => name switch
    {
        "files" => (_, _) => [Descriptions.OfFiles(watcher.Check())],
        "describe" => (request, _) => [Describe(request)],
        "map" => (request, cancellation) => Map(SceneOf(request), cancellation),
        "scenario" => (request, cancellation) => new ScenarioPanel(SceneOf(request), request).Parts(cancellation),
        "download" => (request, cancellation) => Download(SceneOf(request), request, cancellation),
        _ => null,
    };

    public void Answer(Question question, byte[] body, Stream output, CancellationToken cancellation)
    {
        Interlocked.Increment(ref answering);
        try
        {
            foreach (var message in question(Request.Parse(body), cancellation))
            {
                message.WriteTo(output);
            }
        }
        catch (InputException fault)
        {
            Descriptions.OfProblems(fault.Diagnostics).WriteTo(output);
        }
        catch (Exception fault) when (fault is not OperationCanceledException && !Exchange.IsDisconnection(fault))
        {
            // The user's edits live in the page, so the server stays up whatever one request does.
            var message = $"unexpected {fault.GetType().Name}: {fault.Message} This is a fault in Sweep.";
            Descriptions.OfProblems([new Diagnostic(message)]).WriteTo(output);
        }
        finally
        {
            Interlocked.Decrement(ref answering);
        }
    }

    private DiskState Chosen(DiskState disk, Edits edits) =>
        edits.BuiltIn is { } name && disk.Subject.Alternatives.Contains(name)
            ? builtIn.GetOrAdd(name, _ => new SubjectWatcher(SubjectReader.Open(name)).Current)
            : disk;

    private Workspace Open(Subject subject, Edits edits) =>
        workspaces.GetOrAdd((subject, Request.KeyOf(edits)), () => new Workspace(subject, edits));

    private Message Describe(Request request)
    {
        var disk = Chosen(watcher.Check(), request.Edits);
        return Descriptions.Of(Open(disk.Subject, request.Edits), disk);
    }

    private Scene SceneOf(Request request) => new(
        Open(Chosen(watcher.Current, request.Edits).Subject, request.Edits),
        request.View ?? throw new InputException("the request has no view"));

    private IEnumerable<Message> Map(Scene scene, CancellationToken cancellation) =>
        Pictures(scene, cancellation).Select(step => MapMessage.Of(scene, step));

    private IEnumerable<MapProgress> Pictures(Scene scene, CancellationToken cancellation)
    {
        if (maps.Find(scene.Key) is { } known)
        {
            yield return new MapProgress(1, known) { IsDone = true };
            yield break;
        }

        MapPicture? latest = null;
        foreach (var step in new MapRefinement(scene).Steps(cancellation))
        {
            latest = step.Picture ?? latest;
            if (step.IsDone)
            {
                maps.GetOrAdd(scene.Key, () => latest!);
            }

            yield return step;
        }
    }

    private IEnumerable<Message> Download(Scene scene, Request request, CancellationToken cancellation)
    {
        var download = new Download(scene, request);
        var picture = maps.Find(scene.Key);
        foreach (var step in download.NeedsMap ? Pictures(scene, cancellation) : [])
        {
            picture = step.Picture ?? picture;
            yield return new Message(json => json.Key("progress").Number(step.Share));
        }

        var (name, content) = download.Make(picture, cancellation);
        yield return new Message(json => json.Key("name").Text(name)) { Attachment = content };
    }
}
