using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Service.Tests;

/// <summary>Reports the visitors, each with its id as its log Λ. Like the real one, it tells a cover only by memory.</summary>
internal sealed class ScriptedDetector(DetectorSettings settings, Func<World> look, int side = ScriptedDetector.Side) : IDetector
{
    public const int Side = 16;

    private static readonly Box Corner = new(1, 1, 5, 5);

    private MovingObject[] objects = [];

    public static FrameView Frame => FrameView.Packed(PixelFormat.Grey, Side, Side, new byte[Side * Side]);

    public DetectorSettings Settings { get; private set; } = settings;

    public int InputWidth => side;

    public int InputHeight => side;

    public FrameStatistics Statistics => default;

    public ReadOnlySpan<MovingObject> Objects => objects;

    public CameraCondition Camera { get; set; }

    public bool TryAdopt(DetectorSettings wanted)
    {
        Settings = wanted.WorkingWidth == Settings.WorkingWidth ? wanted : Settings;
        return Settings == wanted;
    }

    public ReadOnlySpan<DetectorEvent> Process(in FrameView frame, TimeSpan time)
    {
        World world = look();
        uint Bits(string? zone) => (uint)Settings.Zones.Select((each, index) => each.Name == zone ? 1 << index : 0).Sum();
        objects = [.. world.Visitors.Select(visitor =>
            new MovingObject(visitor.Id, 0, time, visitor.Id, Corner.Shift(64 * visitor.Place, 0), 0.1, Bits(visitor.Zone))
            {
                IsMoving = visitor.IsMoving,
                PeakLogLambda = visitor.IsEvident ? 1000 : 40,
            })];
        Camera = !world.IsCovered ? new CameraCondition(null, UsualDetail: 1, default)
            : Camera with { Fault = Camera.UsualDetail > 0 ? DetectorEventKind.CameraCovered : null };
        return [];
    }

    public void CopyMask(int objectId, ObjectMask destination)
    {
        using PlanePool pool = new();
        destination.CopyFrom(pool.Take<byte>(Side, Side, border: 1), default, side, side);
    }

    public FrameView RecentFrame(long frame) => Frame;

    public void Dispose()
    {
    }
}
