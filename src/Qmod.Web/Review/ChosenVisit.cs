using System.Net;
using System.Text.Json;
using Qmod.Storage;

namespace Qmod.Web;

/// <param name="Picture">A link to the frame at the alarm, with the object painted.</param>
/// <param name="FallbackVideo">A link to what was filmed after the main stream had failed.</param>
/// <param name="Record">As in <c>event.json</c>.</param>
internal sealed record Alarm(string? Picture, string? FallbackVideo, JsonElement Record);

/// <param name="HasLostFiles">Its record names a picture or a video that is no longer there.</param>
/// <param name="Newer">The next in the list, as "camera/number", like <paramref name="Older"/>.</param>
internal sealed record VisitDetails(
    VisitSummary Visit, IReadOnlyList<Alarm> Alarms, bool HasLostFiles, string? Newer, string? Older);

/// <summary>A null leaves that mark as it is.</summary>
internal sealed record MarkRequest(bool? Kept = null, bool? FalseAlarm = null);

/// <summary>One visit, and what its owner can do with it. It blocks on the disk.</summary>
internal sealed class ChosenVisit
{
    private readonly ServedCamera camera;
    private readonly VisitFacts facts;

    public ChosenVisit(ServedCamera camera, long number)
    {
        this.camera = camera;
        facts = camera.Visits.NewestFirst().FirstOrDefault(visit => visit.Number <= number) is { } found && found.Number == number
            ? found
            : throw Gone();
        Stored = facts.Read(camera.Visits.Store) ?? throw Gone();
    }

    public StoredVisit Stored { get; }

    public VisitDetails Details(VisitSearch list)
    {
        VisitSummary summary = VisitSummary.Of(camera, Stored);
        string? Link(StoredEvent stored, string? name) =>
            name is null ? null : EventMedia.Link(camera, Path.Combine(stored.Folder, name));
        Alarm[] alarms = [.. Stored.Events.Select(each => new Alarm(
            Link(each, each.Record.Files.Alarm), Link(each, each.Record.Files.FallbackVideo),
            JsonElement.Parse(each.Record.ToJson())))];
        bool hasLostFiles = (Stored.Record.Best, summary.Picture) is (not null, null)
            || (Stored.Record.Video, summary.Video, summary.Seconds) is (not null, null, not null);
        (string? newer, string? older) = list.Neighbours(camera, facts.Number);
        return new VisitDetails(summary, alarms, hasLostFiles, newer, older);
    }

    public RemedyReport Remedies() => RemedyTrial.Run(facts, camera.Visits, camera.Source.Configuration.Detection);

    public VisitSummary Mark(MarkRequest wanted) => Change(() =>
    {
        Set(VisitMark.Keep, wanted.Kept);
        Set(VisitMark.FalseAlarm, wanted.FalseAlarm);
    });

    public VisitSummary Delete() => Change(() => VisitDeletion.Delete(Stored));

    private static WebProblem Gone() =>
        new(HttpStatusCode.NotFound, "This visit is not stored. It has been deleted, or removed to make room.");

    private void Set(VisitMark mark, bool? isOn)
    {
        if (isOn == false)
            mark.Clear(Stored);
        else if (isOn == true && mark.Set(Stored) == 0)
            throw Gone();
    }

    private VisitSummary Change(Action change)
    {
        try
        {
            change();
            return VisitSummary.Of(camera, Stored);
        }
        catch (VisitInUseException exception)
        {
            throw new WebProblem(HttpStatusCode.Conflict, exception.Message);
        }
        catch (UnauthorizedAccessException)
        {
            throw new WebProblem(
                HttpStatusCode.Forbidden, $"qmod web may not write in {camera.Visits.Store}; with sudo it could.");
        }
    }
}
