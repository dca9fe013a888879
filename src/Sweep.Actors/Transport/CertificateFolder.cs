using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;

namespace Sweep.Actors.Transport;

/// <summary>Makes the files that <see cref="Certificates"/> reads.</summary>
internal static class CertificateFolder
{
    private const int YearsValid = 10;
    private const int SerialBytes = 16;
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;
    private const string ServerAuthentication = "1.3.6.1.5.5.7.3.1";
    private const string ClientAuthentication = "1.3.6.1.5.5.7.3.2";

    private static readonly string[] Names =
        [Certificates.KeyFile, Certificates.CertificateFile, Certificates.AuthorityFile];

    /// <summary>Whether all the files are there, each written to its end.</summary>
    public static bool IsComplete(string folder) => Names
        .Select(name => Path.Combine(folder, name))
        .All(path => File.Exists(path) && PemEncoding.TryFind(File.ReadAllText(path), out _));

    /// <summary>
    /// Renames what an interrupted command left. It may be part of a copy that matters, so none is deleted.
    /// </summary>
    /// <returns>The new names.</returns>
    public static List<string> SetAside(string folder)
    {
        var renamed = new List<string>();
        foreach (string path in Names.Select(name => Path.Combine(folder, name)).Where(File.Exists))
        {
            string free = Enumerable.InfiniteSequence(1, 1).Select(n => $"{path}.old{n}").First(p => !Path.Exists(p));
            File.Move(path, free);
            renamed.Add(Path.GetFileName(free));
        }

        return renamed;
    }

    /// <summary>Writes new certificates. The authority's key is not kept, so nobody can sign another.</summary>
    public static void Create(string folder, DateTimeOffset now)
    {
        // Starting yesterday allows for clocks that disagree.
        var from = now.AddDays(-1);
        var until = now.AddYears(YearsValid);
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = Request($"Sweep cluster {Guid.NewGuid():N}", authorityKey, X509KeyUsageFlags.KeyCertSign);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        using var authority = request.CreateSelfSigned(from, until);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        request = Request("Sweep node", key, X509KeyUsageFlags.DigitalSignature);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(
            new X509EnhancedKeyUsageExtension([new(ServerAuthentication), new(ClientAuthentication)], critical: false));
        using var certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(SerialBytes));

        Directory.CreateDirectory(folder);
        Write(folder, Certificates.KeyFile, key.ExportPkcs8PrivateKeyPem(), OwnerOnly);
        Write(folder, Certificates.CertificateFile, certificate.ExportCertificatePem());
        Write(folder, Certificates.AuthorityFile, authority.ExportCertificatePem());
    }

    private static CertificateRequest Request(string name, ECDsa key, X509KeyUsageFlags usage) =>
        new($"CN={name}", key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { new X509KeyUsageExtension(usage, critical: true) },
        };

    private static void Write(string folder, string name, string pem, UnixFileMode? mode = null)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = mode;
        }

        using var file = new FileStream(Path.Combine(folder, name), options);
        file.Write(Encoding.ASCII.GetBytes(pem + "\n"));
    }
}
