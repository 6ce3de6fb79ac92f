using System.CommandLine;
using System.IO.Compression;
using System.Text;
using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static class EventExport
{
    // The byte-order mark tells a spreadsheet that zone names are UTF-8.
    private static readonly UTF8Encoding CsvEncoding = new(encoderShouldEmitUTF8Identifier: true);

    public static Argument<string> FileArgument() => new("FILE")
    {
        Description = "A new .zip of pictures and records, a new .csv table, or - for a zip on standard output.",
    };

    /// <returns>The number of events.</returns>
    public static int WriteEvents(string path, IEnumerable<StoredEvent> events) => Write(
        path,
        zip => WriteZip(zip, events).Events,
        csv => WriteCsv(csv, EventTable.CsvHeading, events.Select(stored => EventTable.CsvRow(stored.Record))));

    /// <returns>The number of visits.</returns>
    public static int WriteVisits(string path, IEnumerable<StoredVisit> visits) => Write(
        path,
        zip => WriteZip(zip, visits.SelectMany(visit => visit.Events)).Visits,
        csv => WriteCsv(csv, VisitTable.CsvHeading, visits.Select(VisitTable.CsvRow)));

    public static void WriteZip(Stream stream, StoredVisit visit) => WriteZip(stream, visit.Events);

    public static void Report(ParseResult parsed, string path, int count, string thing)
    {
        TextWriter output = path == "-" ? TextWriter.Null : parsed.InvocationConfiguration.Output;
        output.WriteLine(Text.OneLine($"Exported {count} {thing}{(count == 1 ? "" : "s")} to {path}."));
    }

    /// <summary>Writes a file that appears whole or not at all, and replaces none.</summary>
    private static int Write(string path, Func<Stream, int> writeZip, Func<Stream, int> writeCsv)
    {
        if (path == "-")
        {
            if (!Console.IsOutputRedirected)
                throw new UsageException("A zip would garble the terminal. Redirect it to a file.");
            using Stream output = new BufferedStream(Console.OpenStandardOutput());
            return writeZip(output);
        }

        string kind = Path.GetExtension(path).ToLowerInvariant(), unfinished = $"{path}.{Environment.ProcessId}.part";
        if (kind is not (".zip" or ".csv"))
            throw new UsageException($"The name '{path}' must end in .zip or .csv.");
        if (Path.Exists(path))
            throw new CommandFailedException($"{path} exists already. Remove it, or choose another name.");
        if (!Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))))
            throw new CommandFailedException($"The folder for {path} does not exist. Make it first.");

        FileStream file = new(unfinished, FileMode.CreateNew, FileAccess.Write);
        try
        {
            int count;
            using (file)
                count = kind == ".zip" ? writeZip(file) : writeCsv(file);
            File.Move(unfinished, path);
            return count;
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    private static int WriteCsv(Stream stream, string heading, IEnumerable<string> rows)
    {
        using StreamWriter csv = new(stream, CsvEncoding, leaveOpen: true) { NewLine = "\r\n" };
        csv.WriteLine(heading);
        int count = 0;
        foreach (string row in rows)
        {
            csv.WriteLine(row);
            count++;
        }

        return count;
    }

    // Laid out like a storage directory, so that --directory reads it once unpacked.
    private static (int Events, int Visits) WriteZip(Stream stream, IEnumerable<StoredEvent> events)
    {
        using ZipArchive zip = new(stream, ZipArchiveMode.Create, leaveOpen: true);
        List<string> rows = [];
        StoredEvent Pack(StoredEvent stored)
        {
            rows.Add(EventTable.CsvRow(stored.Record));
            string folder = EventLayout.Folder("", stored.Record.Sequence);

            // The record as it was read: an old file may hold a camera's token.
            using (Stream record = zip.CreateEntry(Path.Combine(folder, EventLayout.Record)).Open())
                record.Write(Encoding.UTF8.GetBytes(stored.Record.ToJson() + "\n"));
            foreach (string name in stored.Record.FileNames().Where(name => name != EventLayout.Record))
                Add(zip, Path.Combine(stored.Folder, name), Path.Combine(folder, name));
            return stored;
        }

        int AddTable(string name, string heading, IEnumerable<string> lines)
        {
            using Stream table = zip.CreateEntry(name).Open();
            return WriteCsv(table, heading, lines);
        }

        string[] visits = [.. VisitReader.Gather(events.Select(Pack)).Select(VisitTable.CsvRow)];
        return (AddTable("events.csv", EventTable.CsvHeading, rows), AddTable("visits.csv", VisitTable.CsvHeading, visits));
    }

    private static void Add(ZipArchive zip, string path, string name)
    {
        try
        {
            // qmod writes no links, and under sudo one could bring a private file into an archive that is passed on.
            if (new FileInfo(path).LinkTarget is null)
                zip.CreateEntryFromFile(path, name, CompressionLevel.NoCompression);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            // The service has just removed this event to make room.
        }
    }
}
