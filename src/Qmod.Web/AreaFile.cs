using System.Net;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>Reads and saves the zones and ignored areas in the device's configuration.</summary>
internal sealed class AreaFile(Device device)
{
    private readonly Lock saving = new();

    private string Name => device.File ?? ConfigurationLoader.SearchPath[^1];

    public AreaSet Read()
    {
        byte[] bytes = ReadBytes();
        return new AreaSet(Areas.Of(Parse(ConfigurationText.Decode(bytes)).Detection), RevisionOf(bytes));
    }

    public SaveReply Save(AreaSet wanted)
    {
        lock (saving)
        {
            byte[] bytes = ReadBytes();
            if (wanted.Revision != RevisionOf(bytes))
                throw new WebProblem(HttpStatusCode.Conflict, $"{Name} has been changed meanwhile. Discard, and draw again.");
            string text = ConfigurationText.Decode(bytes);
            DetectorSettings before = Parse(text).Detection;
            RequireSound(wanted.Areas.Zones, before.Zones.Count);
            RequireSound(wanted.Areas.Ignored, before.IgnoreAreas.Count);
            string sections = AreaEditor.Sections(wanted.Areas, before.Zones);
            string? edited = AreaEditor.Edit(text, Areas.Of(before), wanted.Areas);
            Parse(edited ?? sections);

            string? obstacle = device.File is null ? "There is no configuration file."
                : edited is null ? "The file has its areas in a form that cannot be edited here."
                : TryWrite(ConfigurationText.EncodeLike(bytes, edited));
            return obstacle is null
                ? Reload()
                : new SaveReply(
                    $"Not saved. {obstacle} Put this in {Name} in place of its zones and ignored areas, and run: "
                    + "sudo systemctl reload qmod", sections);
        }
    }

    // Only this process compares them, so any hash will do.
    private static string RevisionOf(byte[] bytes)
    {
        HashCode hash = default;
        hash.AddBytes(bytes);
        return $"{bytes.Length}-{hash.ToHashCode():x}";
    }

    private static void RequireSound(IReadOnlyList<Area?> areas, int known)
    {
        int[] origins = [.. areas.Select(area => area?.Origin).OfType<int>()];
        if (areas.Any(area => area is null || area.Polygon.Contains(null)) || origins.Distinct().Count() < origins.Length
            || origins.Any(origin => origin < 0 || origin >= known))
        {
            throw new WebProblem(HttpStatusCode.BadRequest, "These areas are not the file's. Load the page again.");
        }
    }

    private byte[] ReadBytes() => device.File is null ? [] : ConfigurationText.ReadBytes(device.File);

    private ServiceConfiguration Parse(string text) => ConfigurationLoader.Parse(text, Name);

    /// <returns>Why not; null if it was written.</returns>
    private string? TryWrite(byte[] bytes)
    {
        if (bytes.Length > ConfigurationText.MaximumBytes)
            throw new WebProblem(HttpStatusCode.BadRequest, "The file would be too large. Use fewer areas or corners.");
        try
        {
            ConfigurationWriter.Write(Name, bytes);
            return null;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return exception is IOException ? exception.Message : "qmod web may not write the file; with sudo it could.";
        }
    }

    private SaveReply Reload()
    {
        try
        {
            device.Service.Send(new ControlRequest(ControlAction.Reload));
            return new SaveReply($"Saved in {Name}, and reloaded.");
        }
        catch (ControlException exception)
        {
            return new SaveReply($"Saved in {Name}, but not yet in use. {exception.Message}");
        }
    }
}
