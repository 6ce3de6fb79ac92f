using System.Text.Json;
using Qmod.Outputs;

namespace Qmod.Service;

internal sealed record DrivenLine(string Name, bool ActiveLow, NativeLine? Native, ExpanderLine? Expander);

/// <summary>A note beside the control socket of the lines that the service drives.</summary>
/// <remarks>
/// After a crash, <c>qmod outputs off</c> needs them even if the configuration has since been edited or broken.
/// </remarks>
public static class DrivenLines
{
    /// <summary>An empty list removes the note.</summary>
    public static void Write(string socket, IReadOnlyList<OutputSettings> outputs)
    {
        string path = PathFor(socket);
        if (outputs.Count == 0)
        {
            File.Delete(path);
            return;
        }

        DrivenLine[] lines = [.. outputs.Select(
            output => new DrivenLine(output.Name, output.ActiveLow, output.Line as NativeLine, output.Line as ExpanderLine))];
        File.WriteAllBytes($"{path}.new", JsonSerializer.SerializeToUtf8Bytes(lines, ControlJson.Default.DrivenLineArray));
        File.Move($"{path}.new", path, overwrite: true);
    }

    public static IReadOnlyList<OutputSettings> Read(string socket)
    {
        try
        {
            DrivenLine?[] lines =
                JsonSerializer.Deserialize(File.ReadAllBytes(PathFor(socket)), ControlJson.Default.DrivenLineArray) ?? [];
            return [.. from line in lines
                       let address = (LineAddress?)line?.Native ?? line?.Expander
                       where address is not null
                       select new OutputSettings(line.Name, address) { ActiveLow = line.ActiveLow }];
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or JsonException)
        {
            return [];
        }
    }

    private static string PathFor(string socket) => $"{socket}.outputs";
}
