using System.CommandLine;
using System.Globalization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static class VisitsCommand
{
    public static Command Create()
    {
        Command visits = CreateList("visits", "List, show, keep and export who came. By itself, it lists the confirmed visits.");
        visits.Subcommands.Add(CreateList("list", "List the confirmed visits, oldest first.")
            .WithExamples("qmod visits list --last 10", "qmod visits list --since today --unconfirmed --json"));
        visits.Subcommands.Add(CreateShow());
        visits.Subcommands.Add(CreateExport());
        visits.Subcommands.Add(CreateMark("keep", "Keep a visit, whatever the storage limits say.", Keep)
            .WithExamples("sudo qmod visits keep 42", "sudo qmod visits keep last"));
        visits.Subcommands.Add(CreateMark("release", "Let the storage limits remove a kept visit again.", Release)
            .WithExamples("sudo qmod visits release 42"));
        return visits.WithExamples(
            "qmod visits --since 12h --class person", "qmod visits show last", "qmod visits export week.zip --since 7d");
    }

    private static Option<bool> Unconfirmed() => new("--unconfirmed") { Description = "Also those that were never confirmed." };

    private static Option<bool> Kept() => new("--kept") { Description = "Only those that are marked to keep." };

    private static Argument<string> Which() =>
        new("VISIT") { Description = "A visit's number, or last for the last that was confirmed." };

    private static Func<StoredVisit, bool> Listed(bool withUnconfirmed, bool onlyKept) =>
        visit => (!onlyKept && (withUnconfirmed || visit.Record.Confirmed)) || VisitMark.Keep.IsOn(visit);

    private static Command CreateList(string name, string description)
    {
        (Option<bool> json, Option<bool> unconfirmed, Option<bool> kept) = (CommonOptions.Json(), Unconfirmed(), Kept());
        Command command = new(name, description) { json, unconfirmed, kept };
        EventFilter filter = new EventFilter("visits").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            (bool asJson, int count, EventPlace place) = (parsed.GetValue(json), 0, location.Find(parsed));
            (bool withUnconfirmed, bool onlyKept) = (parsed.GetValue(unconfirmed), parsed.GetValue(kept));
            foreach (StoredVisit visit in filter.SelectVisits(parsed, place, Listed(withUnconfirmed, onlyKept)))
            {
                if (count++ == 0 && !asJson)
                    output.WriteLine(VisitTable.Heading);
                output.WriteLine(asJson ? VisitTable.Json(visit) : VisitTable.Row(visit, place.Zone));
            }

            string which = filter.IsSet(parsed) ? "matching " : onlyKept ? "kept " : withUnconfirmed ? "" : "confirmed ";
            if (count == 0 && !asJson)
                output.WriteLine(Text.OneLine($"No {which}visits in {place.Directory}."));
        });
        return command;
    }

    private static Command CreateShow()
    {
        Argument<string> which = Which();
        Option<bool> json = CommonOptions.Json();
        Option<bool> picture = new("--picture") { Description = "Also draw its best picture in the terminal." };
        Command command = new("show", "Show one visit, with its best picture and its video.") { which, json, picture };
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(json) && parsed.GetValue(picture))
                throw new UsageException("Use --json or --picture, not both.");
            (TextWriter output, EventPlace place) = (parsed.InvocationConfiguration.Output, location.Find(parsed));
            StoredVisit visit = Find(parsed.GetRequiredValue(which), place.Directory);
            output.WriteLine(parsed.GetValue(json) ? VisitTable.Json(visit) : VisitTable.Details(visit, place.Zone));
            if (parsed.GetValue(picture) && visit.Record.Best is { } best)
                TerminalPicture.Draw(Imaging.ImageFile.Read(best).View, null, output);
        });
        return command.WithExamples("qmod visits show 42", "qmod visits show last --picture");
    }

    private static Command CreateExport()
    {
        Argument<string> file = EventExport.FileArgument();
        (Option<bool> unconfirmed, Option<bool> kept) = (Unconfirmed(), Kept());
        Command command = new("export", "Copy visits, each with all its events, into one file.") { file, unconfirmed, kept };
        EventFilter filter = new EventFilter("visits").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            IEnumerable<StoredVisit> visits =
                filter.SelectVisits(parsed, location.Find(parsed), Listed(parsed.GetValue(unconfirmed), parsed.GetValue(kept)));
            EventExport.Report(parsed, path, EventExport.WriteVisits(path, visits), "visit");
        });
        return command.WithExamples("qmod visits export night.zip --since 12h", "qmod visits export people.csv --class person");
    }

    /// <param name="change">Returns what to tell the user.</param>
    private static Command CreateMark(string name, string description, Func<StoredVisit, string> change)
    {
        Argument<string> which = Which();
        Command command = new(name, description) { which };
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            string directory = location.Find(parsed).Directory;
            try
            {
                parsed.InvocationConfiguration.Output.WriteLine(change(Find(parsed.GetRequiredValue(which), directory)));
            }
            catch (UnauthorizedAccessException error)
            {
                throw new CommandFailedException($"No permission to write in {directory}. Use sudo.", error);
            }
        });
        return command;
    }

    private static string Keep(StoredVisit visit) => (VisitMark.Keep.Set(visit), visit.Record.Visit) switch
    {
        (0, long number) => throw new CommandFailedException($"Visit {number} has just been removed to make room."),
        (int left, long number) when left < visit.Events.Count =>
            $"Visit {number} is kept, but only {left} of its {visit.Events.Count} events: the others had just been removed.",
        (_, long number) => $"Visit {number} is kept. To undo that: qmod visits release {number}",
    };

    private static string Release(StoredVisit visit)
    {
        VisitMark.Keep.Clear(visit);
        return $"Visit {visit.Record.Visit} is not kept: the storage limits may remove it.";
    }

    private static StoredVisit Find(string which, string directory)
    {
        if (which == "last")
        {
            return VisitReader.Newest(directory, 1, visit => visit.Record.Confirmed) is [var newest]
                ? newest
                : throw new CommandFailedException($"There are no confirmed visits in {directory}.");
        }

        if (!long.TryParse(which, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            throw new UsageException($"'{which}' is not a visit. Give its number, or last.");
        return VisitReader.Newest(directory, 1, visit => visit.Record.Visit == number) is [var found]
            ? found
            : throw new CommandFailedException(
                $"There is no visit {number} in {directory}. 'qmod visits' lists those that there are.");
    }
}
