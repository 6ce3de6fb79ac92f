using System.Security.Cryptography;
using System.Text;

namespace Qmod.Web;

internal static class Secrets
{
    public static string New() => RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>It takes as long wherever they differ. A null equals nothing.</summary>
    public static bool AreEqual(string? given, string? secret) =>
        given is not null && secret is not null && CryptographicOperations.FixedTimeEquals(Bytes(given), Bytes(secret));

    /// <summary>Enough for a random secret, which cannot be guessed.</summary>
    public static string Digest(string secret) => Convert.ToHexStringLower(SHA256.HashData(Bytes(secret)));

    public static byte[] Bytes(string text) => Encoding.UTF8.GetBytes(text);
}
