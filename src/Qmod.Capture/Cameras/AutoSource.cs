namespace Qmod.Capture;

/// <summary>Holds <c>source = "auto"</c> to the camera that it first found. Another would show another scene.</summary>
internal static class AutoSource
{
    private const string Model = "auto model", Port = "auto port";

    /// <exception cref="CaptureException">That camera is not there.</exception>
    public static string Choose(IReadOnlyList<VideoNode> nodes, ICameraMemory? memory) =>
        Choose(nodes, memory, node => CameraIdentity.Of(node), CameraSurvey.StableName);

    internal static string Choose(
        IReadOnlyList<VideoNode> nodes, ICameraMemory? memory, Func<VideoNode, CameraIdentity> identify,
        Func<string, string> name)
    {
        string first = CameraSurvey.ChooseSource(nodes);
        if (memory is null)
            return first;
        Dictionary<string, CameraIdentity> present = [];
        foreach (VideoNode node in nodes)
        {
            if (node.Kind == NodeKind.Camera)
                present[node.Path] = identify(node);
            else if (CameraSurvey.RibbonSource(node.Kind) is { } ribbon)
                present[ribbon] = new CameraIdentity(ribbon, "");
        }

        string model = memory.Learn(Model, present[first].Model);
        string? port = memory.Recall(Port);
        string[] alike = [.. present.Keys.Where(source => present[source].Model == model)];
        if (alike.FirstOrDefault(source => port is null || present[source].Port == port) is not { } chosen)
        {
            throw new CaptureException(
                $"the camera that was watched is gone, and {first} is another; plug it back in where it was, or to watch this "
                + $"one set camera.source = \"{name(first)}\".");
        }

        // Cheap cameras have no serial number, or all the same one. Only the port tells those apart.
        if (!present[chosen].HasSerial || alike.Length > 1)
            memory.Learn(Port, present[chosen].Port);
        return chosen;
    }
}
