using System.IO.Compression;
using System.Text;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

internal static class EventExport
{
    // The byte-order mark tells a spreadsheet that zone names are UTF-8.
    private static readonly UTF8Encoding CsvEncoding = new(encoderShouldEmitUTF8Identifier: true);

    /// <summary>Writes a file that appears whole or not at all, and replaces none.</summary>
    /// <returns>The number of events.</returns>
    public static int Write(string path, IEnumerable<StoredEvent> events)
    {
        if (path == "-")
        {
            if (!Console.IsOutputRedirected)
                throw new UsageException("A zip would garble the terminal. Redirect it to a file.");
            using Stream output = new BufferedStream(Console.OpenStandardOutput());
            return WriteZip(output, events);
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
            {
                count = kind == ".zip"
                    ? WriteZip(file, events)
                    : WriteCsv(file, events.Select(stored => EventTable.CsvRow(stored.Record)));
            }

            File.Move(unfinished, path);
            return count;
        }
        finally
        {
            File.Delete(unfinished);
        }
    }

    private static int WriteCsv(Stream stream, IEnumerable<string> rows)
    {
        using StreamWriter csv = new(stream, CsvEncoding, leaveOpen: true) { NewLine = "\r\n" };
        csv.WriteLine(EventTable.CsvHeading);
        int count = 0;
        foreach (string row in rows)
        {
            csv.WriteLine(row);
            count++;
        }

        return count;
    }

    // Laid out like a storage directory, so that --directory reads it once unpacked.
    private static int WriteZip(Stream stream, IEnumerable<StoredEvent> events)
    {
        using ZipArchive zip = new(stream, ZipArchiveMode.Create, leaveOpen: true);
        List<string> rows = [];
        foreach (StoredEvent stored in events)
        {
            rows.Add(EventTable.CsvRow(stored.Record));
            foreach (string name in stored.Record.FileNames())
                Add(zip, Path.Combine(stored.Folder, name), Path.Combine(EventLayout.Folder("", stored.Record.Sequence), name));
        }

        using Stream index = zip.CreateEntry("events.csv").Open();
        return WriteCsv(index, rows);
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
