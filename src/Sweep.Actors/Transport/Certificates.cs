using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Sweep.Models;

namespace Sweep.Actors.Transport;

/// <summary>
/// A cluster's identity: one certificate that all its machines share, and the authority that signed it.
/// </summary>
internal sealed record Certificates(X509Certificate2 Own, X509Certificate2 Authority)
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "node.crt";
    public const string KeyFile = "node.key";

    /// <summary>Reads and checks the certificates, since a peer that rejects them does not say why.</summary>
    public static Certificates Load(string folder)
    {
        try
        {
            string PathOf(string name) => Path.Combine(folder, name);
            using var own = X509Certificate2.CreateFromPemFile(PathOf(CertificateFile), PathOf(KeyFile));
            var authority = X509Certificate2.CreateFromPem(File.ReadAllText(PathOf(AuthorityFile)));

            // Windows cannot use a key that was read from PEM for TLS.
            var usable = X509CertificateLoader.LoadPkcs12(own.Export(X509ContentType.Pkcs12), null);
            var certificates = new Certificates(usable, authority);
            string dates = FormattableString.Invariant($"from {own.NotBefore:yyyy-MM-dd} to {own.NotAfter:yyyy-MM-dd}");
            return certificates.Trusts(own) ? certificates : throw new InputException(
                $"{folder}: {CertificateFile} (valid {dates}) is out of date or was not signed by {AuthorityFile}; "
                + "make new certificates in an empty folder with 'sweep certs'");
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{folder} does not hold the {AuthorityFile}, {CertificateFile} and {KeyFile} "
                + $"that 'sweep certs' makes: {error.Message}");
        }
    }

    /// <summary>
    /// Starts TLS on a connection. Each end must show a certificate that the cluster's authority signed.
    /// </summary>
    public async Task<Stream> SecureAsync(Stream plain, bool isServer, CancellationToken cancellation)
    {
        var secure = new SslStream(plain, leaveInnerStreamOpen: false, (_, peer, _, _) => Trusts(peer));
        if (isServer)
        {
            var options = new SslServerAuthenticationOptions
            {
                ServerCertificateContext = CreateContext(),
                ClientCertificateRequired = true,
                CertificateChainPolicy = CreatePolicy(),
                AllowTlsResume = false,
            };
            await secure.AuthenticateAsServerAsync(options, cancellation);
        }
        else
        {
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = "sweep",
                ClientCertificateContext = CreateContext(),
                CertificateChainPolicy = CreatePolicy(),
                AllowTlsResume = false,
            };
            await secure.AuthenticateAsClientAsync(options, cancellation);
        }

        return secure;
    }

    private SslStreamCertificateContext CreateContext() =>
        SslStreamCertificateContext.Create(Own, [Authority], offline: true);

    // The machine's own authorities do not count, and nothing that a peer's certificate points to is fetched.
    private X509ChainPolicy CreatePolicy() => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { Authority },
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };

    private bool Trusts(X509Certificate? peer)
    {
        using var chain = new X509Chain { ChainPolicy = CreatePolicy() };
        return peer is X509Certificate2 certificate && chain.Build(certificate);
    }
}
