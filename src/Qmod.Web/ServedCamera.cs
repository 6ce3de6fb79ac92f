using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>One camera's service and store, with what all viewers share of them.</summary>
internal sealed class ServedCamera
{
    private const int LiveQuality = 80;
    private static readonly TimeSpan BetweenPictures = TimeSpan.FromSeconds(0.2);

    private volatile VisitCatalog? catalog;

    public ServedCamera(BoardCamera source)
    {
        Source = source;
        State = new SharedCall<CameraState>(() => CameraState.After(new ControlRequest(ControlAction.Status), Source));
        Picture = new SharedCall<byte[]>(
            () => Responses.Jpeg(Source.Service.TakeSnapshot(ControlAction.LivePicture).View, LiveQuality), BetweenPictures);
    }

    /// <summary>Replaced now and then, as its configuration may change.</summary>
    public BoardCamera Source { get; set; }

    public string Name => Source.Name;

    public SharedCall<CameraState> State { get; }

    /// <summary>The next frame, as JPEG.</summary>
    public SharedCall<byte[]> Picture { get; }

    /// <exception cref="ConfigurationException">It is not known where the store is.</exception>
    public VisitCatalog Visits => catalog is { } known && known.Store == Source.StoreDirectory
        ? known
        : catalog = new VisitCatalog(Source.StoreDirectory);
}
