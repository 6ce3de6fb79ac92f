using System.Text.Json;
using Qmod.Configuration;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>How the page is served. Those of the packaged unit are kept in a file.</summary>
/// <param name="Listen">An IP address.</param>
/// <param name="Password">Null on loopback, where a token in the link stands in for it.</param>
/// <param name="Hosts">Further names by which the device is reached.</param>
/// <param name="Certificate">A path, like <paramref name="Key"/>. Null for plain HTTP.</param>
public sealed record WebSettings(
    int Version, string Listen, int Port, PasswordHash? Password, IReadOnlyList<string> Hosts, string? Certificate, string? Key)
{
    public const int CurrentVersion = 1, UsualPort = 8765;

    public static WebSettings Default { get; } = new(CurrentVersion, "127.0.0.1", UsualPort, null, [], null, null);

    /// <exception cref="ConfigurationException">It is missing, damaged or from a later version.</exception>
    public static WebSettings Read(string path)
    {
        try
        {
            WebSettings? read = JsonSerializer.Deserialize(ConfigurationText.Read(path), WebJson.Default.WebSettings);
            return read is { Version: CurrentVersion, Password.IsSound: true } ? read : throw new JsonException();
        }
        catch (JsonException)
        {
            throw new ConfigurationException(
                path, 0, "This is damaged or from a later qmod. Run 'sudo qmod web disable', then 'sudo qmod web enable'.");
        }
    }

    /// <summary>Only its owner may read it, and a power cut leaves the old file or the new.</summary>
    public void Write(string path) => Disk.Replace(
        path, [.. JsonSerializer.SerializeToUtf8Bytes(this, WebJson.Default.WebSettings), (byte)'\n'],
        UnixFileMode.UserRead | UnixFileMode.UserWrite);
}
