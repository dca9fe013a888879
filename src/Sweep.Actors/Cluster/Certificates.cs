using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Sweep.Models;

namespace Sweep.Actors.Cluster;

/// <summary>A cluster's identity: one certificate that all its machines share, and the private authority that signed it.</summary>
internal sealed record Certificates(X509Certificate2 Own, X509Certificate2 Authority)
{
    private const string AuthorityFile = "ca.crt";
    private const string CertificateFile = "node.crt";
    private const string KeyFile = "node.key";
    private const UnixFileMode OwnerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite;

    public static bool ExistIn(string folder) => Array.Exists([AuthorityFile, CertificateFile, KeyFile], name => File.Exists(Path.Combine(folder, name)));

    /// <summary>Writes new certificates. The authority's key is not kept, so nobody can sign another.</summary>
    public static void Create(string folder, DateTimeOffset now)
    {
        // Starting yesterday allows for clocks that disagree.
        var (from, until) = (now.AddDays(-1), now.AddYears(10));
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN=Sweep cluster {Guid.NewGuid():N}", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority(0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        using var authority = request.CreateSelfSigned(from, until);

        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        request = new CertificateRequest("CN=Sweep node", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        Oid serverAuthentication = new("1.3.6.1.5.5.7.3.1"), clientAuthentication = new("1.3.6.1.5.5.7.3.2");
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension([serverAuthentication, clientAuthentication], critical: false));
        using var certificate = request.Create(authority, from, until, RandomNumberGenerator.GetBytes(16));

        Directory.CreateDirectory(folder);
        Write(Path.Combine(folder, KeyFile), key.ExportPkcs8PrivateKeyPem(), OwnerOnly);
        Write(Path.Combine(folder, CertificateFile), certificate.ExportCertificatePem(), null);
        Write(Path.Combine(folder, AuthorityFile), authority.ExportCertificatePem(), null);
    }

    /// <summary>Reads and checks the certificates, since a peer that rejects them does not say why.</summary>
    public static Certificates Load(string folder)
    {
        try
        {
            using var own = X509Certificate2.CreateFromPemFile(Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));
            var authority = X509Certificate2.CreateFromPem(File.ReadAllText(Path.Combine(folder, AuthorityFile)));

            // Windows cannot use a key that was read from PEM for TLS.
            var certificates = new Certificates(X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null), authority);
            return certificates.Trusts(own)
                ? certificates
                : throw new InputException(FormattableString.Invariant(
                    $"{folder}: {CertificateFile} (valid from {own.NotBefore:yyyy-MM-dd} to {own.NotAfter:yyyy-MM-dd}) is out of date or was not signed by {AuthorityFile}; make new certificates in an empty folder with 'sweep certs'"));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"{folder} does not hold the {AuthorityFile}, {CertificateFile} and {KeyFile} that 'sweep certs' makes: {error.Message}");
        }
    }

    /// <summary>Whether this cluster's authority signed a certificate. The machine's own authorities do not count.</summary>
    public bool Trusts(X509Certificate? peer)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(Authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return peer is X509Certificate2 certificate && chain.Build(certificate);
    }

    private static void Write(string path, string pem, UnixFileMode? mode)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
        {
            options.UnixCreateMode = mode;
        }

        using var file = new FileStream(path, options);
        file.Write(Encoding.ASCII.GetBytes(pem + "\n"));
    }
}
