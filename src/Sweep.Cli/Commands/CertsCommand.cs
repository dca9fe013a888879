using System.CommandLine;
using System.Globalization;
using Sweep.Actors.Transport;
using Sweep.Cli.Shell;
using Sweep.Models;

namespace Sweep.Cli.Commands;

internal sealed class CertsCommand : SweepCommand
{
    private readonly Argument<string> folder = new("DIR") { Description = "The folder to write them to." };

    public CertsCommand()
        : base("certs", "Makes the certificates by which a cluster's machines trust each other.", "sweep certs certs")
    {
        Add(folder);
    }

    public override ExitCode Run(CommandContext context)
    {
        var path = context.Get(folder);
        if (CommonOptions.FolderProblem(path) is { } problem)
        {
            throw new InputException(problem);
        }

        // Replacing them would lock out every machine that has the old ones.
        var existed = CertificateFolder.IsComplete(path);
        if (!existed)
        {
            if (CertificateFolder.SetAside(path) is [_, ..] renamed)
            {
                context.Terminal.Error.WriteLine(
                    $"sweep: the certificates in {path} were incomplete, and are kept as {string.Join(", ", renamed)}");
            }

            CertificateFolder.Create(path, DateTimeOffset.UtcNow);
        }

        var until = Certificates.Load(path).Own.NotAfter.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture);
        var output = context.Terminal.Out;
        output.WriteLine($"{(existed ? "Kept the" : "Made")} certificates in {path}, valid until {until}.");
        output.WriteLine("Copy the folder privately to each machine, and pass it as --certs to node, run and status.");
        return ExitCode.Done;
    }
}
