using System.Security.Cryptography;
using System.Text.Json.Serialization;

namespace Qmod.Web;

/// <summary>What is stored in a password's place. It names its method and cost, so that a later one may differ.</summary>
/// <param name="Salt">In hexadecimal, like <paramref name="Hash"/>.</param>
public sealed record PasswordHash(string Method, int Iterations, string Salt, string Hash)
{
    private const string Pbkdf2 = "pbkdf2-sha512";
    private const int UsualIterations = 210_000, MostIterations = 10_000_000, HashBytes = 32;

    [JsonIgnore]
    public bool IsSound => Method == Pbkdf2 && Iterations is > 0 and <= MostIterations;

    public static PasswordHash Of(string password)
    {
        string salt = Secrets.New();
        return new PasswordHash(Pbkdf2, UsualIterations, salt, Derive(password, salt, UsualIterations));
    }

    /// <summary>Slow on purpose.</summary>
    public bool Matches(string attempt) => Secrets.AreEqual(Derive(attempt, Salt, Iterations), Hash);

    private static string Derive(string password, string salt, int iterations) => Convert.ToHexStringLower(
        Rfc2898DeriveBytes.Pbkdf2(Secrets.Bytes(password), Secrets.Bytes(salt), iterations, HashAlgorithmName.SHA512, HashBytes));
}
