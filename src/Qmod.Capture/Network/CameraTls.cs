using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Qmod.Capture;

/// <summary>How a camera's certificate is judged where qmod itself makes the connection.</summary>
internal static class CameraTls
{
    public const string Advice = "name the camera as its certificate does, and give its certificate as camera.ca_file";

    /// <exception cref="CaptureException">The file of authorities cannot be read.</exception>
    [System.Diagnostics.CodeAnalysis.SuppressMessage("Security", "CA5359", Justification =
        "Cameras sign their own certificates, and ffmpeg too checks them only when asked.")]
    public static SslClientAuthenticationOptions Options(CameraSettings settings)
    {
        if (!settings.VerifiesCertificate)
            return new SslClientAuthenticationOptions { RemoteCertificateValidationCallback = (_, _, _, _) => true };
        if (settings.CaFile is null)
            return new SslClientAuthenticationOptions();

        X509ChainPolicy policy = new()
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        try
        {
            policy.CustomTrustStore.ImportFromPemFile(settings.CaFile);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or CryptographicException)
        {
            throw new CaptureException($"{settings.CaFile}: cannot be read ({error.Message}); check camera.ca_file.", error);
        }

        return new SslClientAuthenticationOptions { CertificateChainPolicy = policy };
    }
}
