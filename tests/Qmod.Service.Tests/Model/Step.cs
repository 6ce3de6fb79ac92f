namespace Qmod.Service.Tests;

internal enum Act
{
    Appear,
    AppearDuringReload,
    Walk,
    StopMoving,
    Vanish,
    Wait,
    Arm,
    Disarm,
    Unplug,
    Plug,
    Cover,
    BreakLine,
    ChangeDisk,
    FillDisk,
    StallListener,
    Reload,
    Restart,
}

internal enum Edit
{
    Nothing,
    Sensitivity,
    ZoneOrder,
    Spelling,
    Directory,
    WorkingWidth,
    CameraRate,
}

/// <param name="Choice">Picks the object, the zone, the disk, the edit or the length of the wait.</param>
internal readonly record struct Step(Act Act, int Choice)
{
    public const int Choices = 84;

    public Edit Edit => (Edit)(Choice % 7);

    public string? Zone => (Choice / 4 % 3) switch { 0 => "gate", 1 => "lawn", _ => null };

    /// <summary>The time that passes before it, which covers the camera's longest pause where it must.</summary>
    public TimeSpan Delay => TimeSpan.FromSeconds(Act switch
    {
        Act.Wait => (Choice % 3) switch { 0 => 0.7, 1 => 2.3, _ => 11 },
        Act.Plug => 11,
        _ => 0.13,
    });

    public override string ToString() => $"new(Act.{Act}, {Choice})";
}
