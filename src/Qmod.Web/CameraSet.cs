using System.Diagnostics;
using System.Net;
using Qmod.Configuration;

namespace Qmod.Web;

/// <summary>The cameras on the page. It looks again now and then, so a new one appears without a restart.</summary>
internal sealed class CameraSet(Func<IReadOnlyList<BoardCamera>> list)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(5);

    private readonly Lock listing = new();
    private ServedCamera[] cameras = [];
    private long? listedAt;

    public IReadOnlyList<ServedCamera> All
    {
        get
        {
            lock (listing)
            {
                if (listedAt is not { } then || Stopwatch.GetElapsedTime(then) > Lifetime)
                    Refresh();
                return cameras;
            }
        }
    }

    /// <param name="name">Null for the first.</param>
    public ServedCamera Find(string? name) => All.FirstOrDefault(camera => name is null || camera.Name == name)
        ?? throw new WebProblem(HttpStatusCode.NotFound, $"There is no camera '{name}' here.");

    public void Refresh()
    {
        lock (listing)
        {
            // The system's time zone may have been changed too.
            TimeZoneInfo.ClearCachedData();
            cameras = [.. list().Select(Adopt)];
            listedAt = Stopwatch.GetTimestamp();
        }
    }

    private ServedCamera Adopt(BoardCamera source)
    {
        ServedCamera camera = Array.Find(cameras, known => known.Name == source.Name) ?? new ServedCamera(source);
        camera.Source = source;
        return camera;
    }
}
