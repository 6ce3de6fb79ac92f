using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Qmod.Integrations;

internal static class Certificates
{
    /// <summary>The authorities in a PEM file.</summary>
    /// <exception cref="CryptographicException">It holds none.</exception>
    public static X509Certificate2Collection ReadAuthorities(string path)
    {
        X509Certificate2Collection authorities = [];
        authorities.ImportFromPemFile(path);
        return authorities.Count > 0
            ? authorities
            : throw new CryptographicException($"{path} holds no certificate in PEM form.");
    }
}
