using System.CommandLine;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>The subcommands that change a saved visit. They work on its files, so they need no service.</summary>
internal static class VisitChangeCommands
{
    /// <param name="words">Those that name the visit to a further command.</param>
    /// <returns>What follows "Visit 42" in the answer.</returns>
    private delegate string Change(StoredVisit visit, string words);

    public static IEnumerable<Command> Create() =>
    [
        Create("keep", "Keep a visit, whatever the storage limits say.", Keep)
            .WithExamples("sudo qmod visits keep 42", "sudo qmod visits keep last"),
        Create("release", "Let the storage limits remove a kept visit again.", Release)
            .WithExamples("sudo qmod visits release 42"),
        Create("delete", "Delete a visit with its pictures and video, for good. A copy off the device stays.", Delete)
            .WithExamples("sudo qmod visits delete 42", "sudo qmod visits delete 42 --camera garden"),
        Create("mark-false", "Mark a visit as a false alarm.", MarkFalse).WithExamples("sudo qmod visits mark-false last"),
        Create("unmark-false", "Take that mark back.", UnmarkFalse).WithExamples("sudo qmod visits unmark-false 42"),
    ];

    private static Command Create(string name, string description, Change change)
    {
        Command command = new(name, description);
        VisitChoice choice = new(command);
        command.SetAction(parsed =>
        {
            CameraVisit visit = choice.Find(parsed);
            try
            {
                string outcome = change(visit.Stored, choice.Words(parsed, visit));
                string whose = visit.Place.IsOneOfSeveral ? $" of {visit.Place.Camera}" : "";
                parsed.InvocationConfiguration.Output.WriteLine($"Visit {visit.Number}{whose} {outcome}");
            }
            catch (UnauthorizedAccessException error)
            {
                throw new CommandFailedException($"No permission to write in {visit.Place.Directory}. Use sudo.", error);
            }
        });
        return command;
    }

    private static string Keep(StoredVisit visit, string words) =>
        Set(VisitMark.Keep, visit) is var left && left < visit.Events.Count
            ? $"is kept, but only {left} of its {visit.Events.Count} events: the others had just been removed."
            : $"is kept. To undo that: qmod visits release {words}";

    private static string Release(StoredVisit visit, string words)
    {
        VisitMark.Keep.Clear(visit);
        return "is not kept: the storage limits may remove it.";
    }

    private static string Delete(StoredVisit visit, string words)
    {
        VisitDeletion.Delete(visit);
        return "is deleted.";
    }

    private static string MarkFalse(StoredVisit visit, string words)
    {
        Set(VisitMark.FalseAlarm, visit);
        return $"is marked as a false alarm. To undo that: qmod visits unmark-false {words}";
    }

    private static string UnmarkFalse(StoredVisit visit, string words)
    {
        VisitMark.FalseAlarm.Clear(visit);
        return "is not marked as a false alarm.";
    }

    private static int Set(VisitMark mark, StoredVisit visit) => mark.Set(visit) is > 0 and int left
        ? left
        : throw new CommandFailedException($"Visit {visit.Record.Visit} has just been removed to make room.");
}
