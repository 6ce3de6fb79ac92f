using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Qmod.Capture;

/// <summary>Decides whether a TLS server is the camera, before anything is sent to it.</summary>
/// <remarks>
/// Most cameras sign their own certificates. So by default the first key that a server shows is trusted from then on, as
/// SSH does.
/// </remarks>
internal sealed class CameraTls(CameraSettings settings)
{
    private const string Advice = "name the camera as its certificate does, and give its certificate as camera.ca_file";

    /// <summary>The last six are not among .NET's defaults, and are all that many cameras have.</summary>
    private static readonly TlsCipherSuite[] Ciphers =
    [
        TlsCipherSuite.TLS_AES_128_GCM_SHA256, TlsCipherSuite.TLS_AES_256_GCM_SHA384, TlsCipherSuite.TLS_CHACHA20_POLY1305_SHA256,
        TlsCipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256, TlsCipherSuite.TLS_ECDHE_ECDSA_WITH_AES_256_GCM_SHA384,
        TlsCipherSuite.TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256, TlsCipherSuite.TLS_ECDHE_RSA_WITH_AES_256_GCM_SHA384,
        TlsCipherSuite.TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256, TlsCipherSuite.TLS_ECDHE_RSA_WITH_CHACHA20_POLY1305_SHA256,
        TlsCipherSuite.TLS_ECDHE_ECDSA_WITH_AES_128_CBC_SHA256, TlsCipherSuite.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA256,
        TlsCipherSuite.TLS_DHE_RSA_WITH_AES_128_GCM_SHA256, TlsCipherSuite.TLS_ECDHE_RSA_WITH_AES_128_CBC_SHA,
        TlsCipherSuite.TLS_RSA_WITH_AES_128_GCM_SHA256, TlsCipherSuite.TLS_RSA_WITH_AES_256_GCM_SHA384,
        TlsCipherSuite.TLS_RSA_WITH_AES_128_CBC_SHA, TlsCipherSuite.TLS_RSA_WITH_AES_256_CBC_SHA,
    ];

    private readonly CameraUrl url = CameraUrl.Parse(settings);
    private volatile string? refusal;

    /// <summary>Why a server was not trusted, with the remedy; null if none has been refused.</summary>
    public string? Refusal => refusal;

    /// <summary>Of the key alone, which a renewed certificate usually keeps.</summary>
    public static string Fingerprint(X509Certificate2 certificate) =>
        Convert.ToHexStringLower(SHA256.HashData(certificate.PublicKey.ExportSubjectPublicKeyInfo()));

    /// <exception cref="CaptureException">The file of authorities cannot be read.</exception>
    public SslClientAuthenticationOptions Options()
    {
        X509ChainPolicy policy = new()
        {
            TrustMode = settings.CaFile is null ? X509ChainTrustMode.System : X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = !settings.VerifiesCertificate,
        };
        try
        {
            if (settings.CaFile is not null)
                policy.CustomTrustStore.ImportFromPemFile(settings.CaFile);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new CaptureException($"{settings.CaFile}: cannot be read ({error.Message}); check camera.ca_file.", error);
        }

        return new SslClientAuthenticationOptions
        {
            CertificateChainPolicy = policy,
            CipherSuitesPolicy = new CipherSuitesPolicy(Ciphers),
            RemoteCertificateValidationCallback = (_, certificate, _, errors) =>
                certificate is X509Certificate2 shown && Accepts(Fingerprint(shown), errors),
        };
    }

    internal bool Accepts(string fingerprint, SslPolicyErrors errors)
    {
        string? objection = Objection(fingerprint, errors);
        refusal = objection ?? refusal;
        return objection is null;
    }

    private string? Objection(string fingerprint, SslPolicyErrors errors)
    {
        if (settings.VerifiesCertificate && errors != SslPolicyErrors.None)
        {
            string flaw = errors == SslPolicyErrors.RemoteCertificateNameMismatch ? "for another name" : "expired or not trusted";
            return $"its certificate is {flaw}; {Advice}";
        }

        // An authority's word for the name is as good as the first key, and such certificates get new keys every few months.
        bool isTrusted = settings.Fingerprints.Count > 0
            ? settings.Fingerprints.Contains(fingerprint)
            : FirstKey(fingerprint) == fingerprint || errors == SslPolicyErrors.None;
        return isTrusted
            ? null
            : "its TLS key is not the trusted one, so no password was sent; if you have reset or replaced the camera, set "
                + $"camera.tls_fingerprint = \"{fingerprint}\"";
    }

    private string FirstKey(string fingerprint) =>
        settings.Memory?.Learn($"key of {url.Server.IdnHost}:{url.TlsPort}", fingerprint) ?? fingerprint;
}
