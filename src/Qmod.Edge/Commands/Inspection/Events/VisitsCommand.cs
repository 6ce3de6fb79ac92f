using System.CommandLine;
using System.Globalization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static class VisitsCommand
{
    public static Command Create()
    {
        Command visits = CreateList("visits", "List, show and export who came. By itself, it lists the confirmed visits.");
        visits.Subcommands.Add(CreateList("list", "List the confirmed visits, oldest first.")
            .WithExamples("qmod visits list --last 10", "qmod visits list --since today --unconfirmed --json"));
        visits.Subcommands.Add(CreateShow());
        visits.Subcommands.Add(CreateExport());
        return visits.WithExamples(
            "qmod visits --since 12h --class person", "qmod visits show last", "qmod visits export week.zip --since 7d");
    }

    private static Option<bool> Unconfirmed() => new("--unconfirmed") { Description = "Also those that were never confirmed." };

    private static Command CreateList(string name, string description)
    {
        (Option<bool> json, Option<bool> unconfirmed) = (CommonOptions.Json(), Unconfirmed());
        Command command = new(name, description) { json, unconfirmed };
        EventFilter filter = new EventFilter("visits").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            (bool asJson, int count, EventPlace place) = (parsed.GetValue(json), 0, location.Find(parsed));
            foreach ((VisitRecord visit, _) in filter.SelectVisits(parsed, place, parsed.GetValue(unconfirmed)))
            {
                if (count++ == 0 && !asJson)
                    output.WriteLine(VisitTable.Heading);
                output.WriteLine(asJson ? VisitTable.Json(visit) : VisitTable.Row(visit, place.Zone));
            }

            string which = filter.IsSet(parsed) ? "matching " : parsed.GetValue(unconfirmed) ? "" : "confirmed ";
            if (count == 0 && !asJson)
                output.WriteLine(Text.OneLine($"No {which}visits in {place.Directory}."));
        });
        return command;
    }

    private static Command CreateShow()
    {
        Argument<string> which = new("VISIT") { Description = "A visit's number, or last for the last that was confirmed." };
        Option<bool> json = CommonOptions.Json();
        Option<bool> picture = new("--picture") { Description = "Also draw its best picture in the terminal." };
        Command command = new("show", "Show one visit, with its best picture and its video.") { which, json, picture };
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(json) && parsed.GetValue(picture))
                throw new UsageException("Use --json or --picture, not both.");
            (TextWriter output, EventPlace place) = (parsed.InvocationConfiguration.Output, location.Find(parsed));
            VisitRecord visit = Find(parsed.GetRequiredValue(which), place.Directory);
            output.WriteLine(parsed.GetValue(json) ? VisitTable.Json(visit) : VisitTable.Details(visit, place.Zone));
            if (parsed.GetValue(picture) && visit.Best is { } best)
                TerminalPicture.Draw(Imaging.ImageFile.Read(best).View, null, output);
        });
        return command.WithExamples("qmod visits show 42", "qmod visits show last --picture");
    }

    private static Command CreateExport()
    {
        (Argument<string> file, Option<bool> unconfirmed) = (EventExport.FileArgument(), Unconfirmed());
        Command command = new("export", "Copy visits, each with all its events, into one file.") { file, unconfirmed };
        EventFilter filter = new EventFilter("visits").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            IEnumerable<StoredVisit> visits = filter.SelectVisits(parsed, location.Find(parsed), parsed.GetValue(unconfirmed));
            EventExport.Report(parsed, path, EventExport.WriteVisits(path, visits), "visit");
        });
        return command.WithExamples("qmod visits export night.zip --since 12h", "qmod visits export people.csv --class person");
    }

    private static VisitRecord Find(string which, string directory)
    {
        if (which == "last")
        {
            return VisitReader.Newest(directory, 1, visit => visit.Record.Confirmed) is [var newest]
                ? newest.Record
                : throw new CommandFailedException($"There are no confirmed visits in {directory}.");
        }

        if (!long.TryParse(which, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            throw new UsageException($"'{which}' is not a visit. Give its number, or last.");
        return VisitReader.Newest(directory, 1, visit => visit.Record.Visit == number) is [var found]
            ? found.Record
            : throw new CommandFailedException(
                $"There is no visit {number} in {directory}. 'qmod visits' lists those that are kept.");
    }
}
