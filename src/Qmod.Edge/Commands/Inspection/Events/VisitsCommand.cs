using System.CommandLine;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static class VisitsCommand
{
    public static Command Create()
    {
        Command visits =
            CreateList("visits", "List, show, keep, delete and export who came. By itself, it lists the confirmed visits.");
        visits.Subcommands.Add(CreateList("list", "List every camera's confirmed visits, oldest first.")
            .WithExamples("qmod visits list --last 10", "qmod visits list --since today --unconfirmed --json"));
        visits.Subcommands.Add(CreateShow());
        visits.Subcommands.Add(CreateExport());
        foreach (Command change in VisitChangeCommands.Create())
            visits.Subcommands.Add(change);
        return visits.WithExamples(
            "qmod visits --since 12h --class person", "qmod visits show last", "qmod visits export week.zip --since 7d");
    }

    private static Command CreateList(string name, string description)
    {
        Option<bool> json = CommonOptions.Json();
        Command command = new(name, description) { json };
        Standing standing = new(command);
        EventFilter filter = new EventFilter("visits").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            (TextWriter output, bool asJson, int count) = (parsed.InvocationConfiguration.Output, parsed.GetValue(json), 0);
            IReadOnlyList<EventPlace> places = filter.IsByNumber(parsed) ? [location.FindOnly(parsed)] : location.FindAll(parsed);
            VisitTable table = new(places);
            foreach (CameraVisit visit in filter.SelectVisits(parsed, places, standing.Read(parsed)))
            {
                if (count++ == 0 && !asJson)
                    output.WriteLine(table.Heading);
                output.WriteLine(asJson ? VisitTable.Json(visit) : table.Row(visit));
            }

            string which = filter.IsSet(parsed) ? "matching " : standing.Adjective(parsed);
            if (count == 0 && !asJson)
                output.WriteLine(Text.OneLine($"No {which}visits in {CameraVisit.DirectoriesOf(places)}."));
        });
        return command;
    }

    private static Command CreateShow()
    {
        Option<bool> json = CommonOptions.Json();
        Option<bool> picture = new("--picture") { Description = "Also draw its best picture in the terminal." };
        Command command = new("show", "Show one visit, with its best picture and its video.") { json, picture };
        VisitChoice choice = new(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(json) && parsed.GetValue(picture))
                throw new UsageException("Use --json or --picture, not both.");
            (TextWriter output, CameraVisit visit) = (parsed.InvocationConfiguration.Output, choice.Find(parsed));
            output.WriteLine(parsed.GetValue(json) ? VisitTable.Json(visit) : VisitTable.Details(visit));
            if (parsed.GetValue(picture) && visit.Stored.Record.Best is { } best)
                TerminalPicture.Draw(Imaging.ImageFile.Read(best).View, null, output);
        });
        return command.WithExamples("qmod visits show 42", "qmod visits show last --picture");
    }

    private static Command CreateExport()
    {
        Argument<string> file = EventExport.FileArgument();
        Command command = new("export", "Copy one camera's visits, each with all its events, into one file.") { file };
        Standing standing = new(command);
        EventFilter filter = new EventFilter("visits").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            IEnumerable<CameraVisit> visits = filter.SelectVisits(parsed, [location.FindOnly(parsed)], standing.Read(parsed));
            EventExport.Report(parsed, path, EventExport.WriteVisits(path, visits.Select(visit => visit.Stored)), "visit");
        });
        return command.WithExamples("qmod visits export night.zip --since 12h", "qmod visits export people.csv --class person");
    }

    /// <summary>The options that pick visits by their confirmation and their marks.</summary>
    private sealed class Standing
    {
        private readonly Option<bool> unconfirmed =
            new("--unconfirmed") { Description = "Also those that were never confirmed." };
        private readonly Option<bool> kept = new("--kept") { Description = "Only those that are marked to keep." };
        private readonly Option<bool> falseAlarms = new("--false-alarms") { Description = "Only those that are marked as such." };

        public Standing(Command command)
        {
            command.Options.Add(unconfirmed);
            command.Options.Add(kept);
            command.Options.Add(falseAlarms);
        }

        public Func<StoredVisit, bool> Read(ParseResult parsed)
        {
            (bool all, bool onlyKept, bool onlyFalse) =
                (parsed.GetValue(unconfirmed), parsed.GetValue(kept), parsed.GetValue(falseAlarms));
            return visit => (!onlyFalse || VisitMark.FalseAlarm.IsOn(visit))
                && ((!onlyKept && (all || onlyFalse || visit.Record.Confirmed)) || VisitMark.Keep.IsOn(visit));
        }

        public string Adjective(ParseResult parsed) => parsed.GetValue(falseAlarms) ? "marked "
            : parsed.GetValue(kept) ? "kept " : parsed.GetValue(unconfirmed) ? "" : "confirmed ";
    }
}
