using System.CommandLine;
using System.Globalization;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static class EventsCommand
{
    public static Command Create()
    {
        Command events = CreateList("events", "List, show and export saved events. By itself, it lists them.");
        events.Subcommands.Add(CreateList("list", "List saved events, oldest first.")
            .WithExamples("qmod events list --last 10", "qmod events list --since yesterday --until today --json"));
        events.Subcommands.Add(CreateShow());
        events.Subcommands.Add(CreateExport());
        return events.WithExamples(
            "qmod events --since 2h --zone gate", "qmod events show last", "qmod events export week.zip --since 7d");
    }

    private static Command CreateList(string name, string description)
    {
        Option<bool> json = CommonOptions.Json();
        Command command = new(name, description) { json };
        EventFilter filter = new EventFilter("events").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            TextWriter output = parsed.InvocationConfiguration.Output;
            (bool asJson, int count, EventPlace place) = (parsed.GetValue(json), 0, location.Find(parsed));
            foreach (StoredEvent stored in filter.Select(parsed, place))
            {
                if (count++ == 0 && !asJson)
                    output.WriteLine(EventTable.Heading);
                output.WriteLine(asJson ? EventTable.Json(stored) : EventTable.Row(stored.Record, place.Zone));
            }

            if (count == 0 && !asJson)
                output.WriteLine(Text.OneLine($"No {(filter.IsSet(parsed) ? "matching " : "")}events in {place.Directory}."));
        });
        return command;
    }

    private static Command CreateShow()
    {
        Argument<string> which = new("EVENT") { Description = "An event's number, or last." };
        Option<bool> json = CommonOptions.Json();
        Option<bool> picture = new("--picture") { Description = "Also draw the alarm's picture in the terminal." };
        Command command = new("show", "Show one event and its files.") { which, json, picture };
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            if (parsed.GetValue(json) && parsed.GetValue(picture))
                throw new UsageException("Use --json or --picture, not both.");
            TextWriter output = parsed.InvocationConfiguration.Output;
            EventPlace place = location.Find(parsed);
            StoredEvent stored = Find(parsed.GetRequiredValue(which), place.Directory);
            output.WriteLine(parsed.GetValue(json) ? EventTable.Json(stored) : EventTable.Details(stored, place.Zone));
            if (parsed.GetValue(picture) && stored.Record.Files.Alarm is { } alarm)
                TerminalPicture.Draw(Imaging.ImageFile.Read(Path.Combine(stored.Folder, alarm)).View, null, output);
        });
        return command.WithExamples("qmod events show 42", "qmod events show last --picture");
    }

    private static Command CreateExport()
    {
        Argument<string> file = EventExport.FileArgument();
        Command command = new("export", "Copy events into one file.") { file };
        EventFilter filter = new EventFilter("events").AddTo(command);
        EventLocation location = new(command);
        command.SetAction(parsed =>
        {
            string path = parsed.GetRequiredValue(file);
            int count = EventExport.WriteEvents(path, filter.Select(parsed, location.Find(parsed)));
            EventExport.Report(parsed, path, count, "event");
        });
        return command.WithExamples(
            "qmod events export night.zip --since 12h", "qmod events export all.csv", "ssh pi qmod events export - > events.zip");
    }

    private static StoredEvent Find(string which, string directory)
    {
        if (which == "last")
        {
            return EventReader.Sequences(directory).Reverse()
                .Select(last => EventReader.Read(directory, last)).FirstOrDefault(found => found is not null)
                ?? throw new CommandFailedException($"There are no events in {directory}.");
        }

        if (!long.TryParse(which, NumberStyles.None, CultureInfo.InvariantCulture, out long sequence))
            throw new UsageException($"'{which}' is not an event. Give its number, or last.");
        return EventReader.Read(directory, sequence)
            ?? throw new CommandFailedException(
                $"There is no event {sequence} in {directory}. 'qmod events' lists those that there are.");
    }
}
