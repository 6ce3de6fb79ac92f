using System.Net;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Service;

namespace Qmod.Web;

/// <param name="Before">What the page last read or saved.</param>
internal sealed record SaveRequest(Draft Before, Draft Wanted);

/// <param name="Paste">The TOML for the user to put in the file, if it could not be saved.</param>
internal sealed record SaveReply(string Message, string? Paste = null);

/// <summary>Reads and saves the zones, the ignored areas and the detector's tuning in a camera's configuration.</summary>
internal sealed class AreaFile(BoardCamera camera)
{
    private static readonly Lock Saving = new();

    private string Name => camera.File ?? ConfigurationLoader.SearchPath[^1];

    public Draft Read() => DraftOf(ConfigurationText.Decode(ReadBytes()));

    public SaveReply Save(SaveRequest request)
    {
        RequireWellFormed(request.Before);
        RequireWellFormed(request.Wanted);
        foreach ((int index, Area area) in request.Wanted.Areas.Ignored.Index())
            RequireValid(AreaEditor.Sections(new Areas([], [area with { Origin = null }]), []), $"Ignored area {index + 1}: ");
        foreach (Area zone in request.Wanted.Areas.Zones)
            RequireValid(AreaEditor.Sections(new Areas([zone with { Origin = null }], []), []), $"Zone '{zone.Name}': ");

        lock (Saving)
        {
            byte[] bytes = ReadBytes();
            string text = ConfigurationText.Decode(bytes);
            Draft file = DraftOf(text), merged = DraftMerge.Merge(request.Before, request.Wanted, file);
            string sections = AreaEditor.Sections(merged.Areas, file.Areas.Zones) + merged.Tuning.Section(file.Tuning);
            string? edited = AreaEditor.Edit(text, file.Areas, merged.Areas) is { } withAreas
                ? merged.Tuning.Edit(withAreas, file.Tuning)
                : null;
            RequireValid(edited ?? sections, "", isWholeFile: edited is not null);

            string? obstacle = camera.File is null ? "There is no configuration file."
                : edited is null ? "The file has these settings in a form that cannot be edited here."
                : TryWrite(ConfigurationText.EncodeLike(bytes, edited));
            return obstacle is null
                ? Reload(isMerged: !DraftMerge.AreAlike(merged, request.Wanted))
                : new SaveReply(
                    $"Not saved. {obstacle} Put this in {Name} in place of the same settings, and run: "
                    + $"sudo systemctl reload {camera.Unit}", sections);
        }
    }

    private static void RequireWellFormed(Draft draft)
    {
        static bool IsWellFormed(IReadOnlyList<Area?> areas) =>
            areas.All(area => area is not null && !area.Polygon.Contains(null))
            && areas.Select(area => area!.Origin).OfType<int>().Distinct().Count() == areas.Count;
        if (!IsWellFormed(draft.Areas.Zones) || !IsWellFormed(draft.Areas.Ignored))
            throw new WebProblem(HttpStatusCode.BadRequest, "Each area needs corners, and an origin of its own.");
    }

    /// <summary>The text is one that the user never sees, so a problem names the area and not the line.</summary>
    private void RequireValid(string text, string subject, bool isWholeFile = false)
    {
        try
        {
            ConfigurationLoader.Parse(text, isWholeFile ? Name : ConfigurationLoader.SearchPath[^1]);
        }
        catch (ConfigurationException exception)
        {
            string problem = exception.Problems[0].Message;
            throw new WebProblem(
                HttpStatusCode.BadRequest, subject is "" ? problem : $"{subject}its {problem[(problem.IndexOf('.') + 1)..]}");
        }
    }

    private byte[] ReadBytes() => camera.File is null ? [] : ConfigurationText.ReadBytes(camera.File);

    private Draft DraftOf(string text)
    {
        DetectorSettings settings = ConfigurationLoader.Parse(text, Name).Detection;
        return new Draft(Areas.Of(settings), Tuning.Of(settings));
    }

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

    private SaveReply Reload(bool isMerged)
    {
        string saved = $"Saved in {Name}{(isMerged ? " together with what had been changed there meanwhile" : "")}";
        try
        {
            (camera.Service with { Timeout = TimeSpan.FromSeconds(10) }).Send(new ControlRequest(ControlAction.Reload));
            return new SaveReply($"{saved}, and reloaded.");
        }
        catch (ControlException exception)
        {
            return new SaveReply($"{saved}, but not yet in use. {exception.Message}");
        }
    }
}
