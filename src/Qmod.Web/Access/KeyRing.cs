using System.Net;
using System.Text.Json;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Web;

/// <param name="PasswordSalt">Of the password that opened the sessions.</param>
/// <param name="Sessions">The digests of their cookies, oldest first.</param>
internal sealed record StoredKeys(int Version, string? PasswordSalt, IReadOnlyList<string> Sessions, string? LookToken);

/// <summary>The browsers that are signed in, and the token with which other programs may look.</summary>
public sealed class KeyRing
{
    private const int Version = 1, MostSessions = 64, LargestFile = 64 * 1024;

    private readonly Lock changing = new();
    private readonly string? file;
    private volatile StoredKeys keys;

    /// <param name="file">Where they outlast a restart; null to forget them.</param>
    /// <param name="password">A new one ends every session and the token, which whoever had the old one may know.</param>
    public KeyRing(string? file, PasswordHash? password)
    {
        this.file = file;
        StoredKeys? stored = file is null ? null : StateFile.ReadJson(file, WebJson.Default.StoredKeys, LargestFile);
        keys = stored is { Version: Version } && stored.PasswordSalt == password?.Salt
            ? stored
            : new StoredKeys(Version, password?.Salt, [], LookToken: null);
    }

    /// <summary>Null until the owner has asked for one.</summary>
    internal string? LookToken => keys.LookToken;

    internal bool IsLasting => file is not null;

    internal bool HasSession(string cookie) => keys.Sessions.Contains(Secrets.Digest(cookie));

    /// <returns>Its cookie.</returns>
    internal string OpenSession()
    {
        string cookie = Secrets.New();
        try
        {
            Change(old => old with { Sessions = [.. old.Sessions.TakeLast(MostSessions - 1), Secrets.Digest(cookie)] });
        }
        catch (WebProblem)
        {
            // A full disk must not lock the owner out. The session then lasts until the next start.
        }

        return cookie;
    }

    internal void CloseSession(string cookie) =>
        Change(old => old with { Sessions = [.. old.Sessions.Except([Secrets.Digest(cookie)])] });

    /// <summary>The token before it stops working.</summary>
    internal void ReplaceLookToken(bool isWanted) => Change(old => old with { LookToken = isWanted ? Secrets.New() : null });

    private void Change(Func<StoredKeys, StoredKeys> change)
    {
        lock (changing)
        {
            keys = change(keys);
            try
            {
                if (file is not null)
                {
                    Disk.Replace(
                        file, JsonSerializer.SerializeToUtf8Bytes(keys, WebJson.Default.StoredKeys),
                        UnixFileMode.UserRead | UnixFileMode.UserWrite);
                }
            }
            catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
            {
                throw new WebProblem(
                    HttpStatusCode.InsufficientStorage,
                    $"That holds only until qmod web restarts, as it could not be saved. {exception.Message}");
            }
        }
    }
}
