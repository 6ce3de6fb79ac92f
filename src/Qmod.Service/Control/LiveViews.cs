using Qmod.Imaging;

namespace Qmod.Service;

/// <summary>Gives the camera's next frame to those who wait for it. It is drawn once for all of them.</summary>
internal sealed class LiveViews(DetectionService service)
{
    public const int MostViewers = 24;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15), CheckInterval = TimeSpan.FromSeconds(0.25);

    private readonly Lock gate = new();

    // One more is made only while all are still being sent.
    private readonly List<Drawing> drawings = [];
    private int viewers;

    /// <param name="send">May use the picture until it returns.</param>
    /// <returns>Why there is no picture; null if it was sent.</returns>
    public string? Show(bool withAreas, Action<RgbImage> send)
    {
        Drawing? drawing = null;
        try
        {
            if (Interlocked.Increment(ref viewers) > MostViewers)
                return $"{MostViewers} viewers are waiting for a picture, which is the limit. Close one, and try again.";
            Task<Snapshot> frame = service.RequestSnapshot();
            if (!Arrives(frame))
                return "The service has no picture from its camera. 'qmod status' says why.";
            drawing = Take(frame, withAreas);
            send(drawing.Picture);
            return null;
        }
        finally
        {
            if (drawing is not null)
                Interlocked.Decrement(ref drawing.Readers);
            Interlocked.Decrement(ref viewers);
        }
    }

    private bool Arrives(Task frame)
    {
        for (TimeSpan waited = default; waited < Patience && service.State != ServiceState.NoCamera; waited += CheckInterval)
        {
            if (frame.Wait(CheckInterval))
                return true;
        }

        return false;
    }

    private Drawing Take(Task<Snapshot> frame, bool withAreas)
    {
        lock (gate)
        {
            Drawing? drawing = drawings.Find(each => each.Shows == (frame, withAreas));
            if (drawing is null)
            {
                if ((drawing = drawings.Find(each => each.Readers == 0)) is null)
                    drawings.Add(drawing = new Drawing());
                frame.Result.DrawOn(drawing.Picture, withAreas);
                drawing.Shows = (frame, withAreas);
            }

            Interlocked.Increment(ref drawing.Readers);
            return drawing;
        }
    }

    private sealed class Drawing
    {
        public int Readers;

        public RgbImage Picture { get; } = new();

        public (Task? Frame, bool WithAreas) Shows { get; set; }
    }
}
