namespace Qmod.Replay;

/// <summary>The values that labels.py gives a cell.</summary>
internal sealed record Labels(byte Scenery, byte Beside, byte Object);

internal sealed record Plan(Labels Labels, Job[] Jobs);
