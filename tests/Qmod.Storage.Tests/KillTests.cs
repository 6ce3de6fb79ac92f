using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using Qmod.Tests;

namespace Qmod.Storage.Tests;

public class KillTests
{
    private const string WriterDirectory = "QMOD_TEST_WRITER_DIRECTORY";
    private const int EventsKept = 20;

    private static readonly int Kills = Repository.IsLongRun ? 200 : 60;

    [Fact]
    public void KillsDuringWritesLeaveEveryAnnouncedEventWholeAndItsCopyToBeFinished()
    {
        int torn = 0;
        Parallel.For(0, 2, seed =>
        {
            using ScratchDirectory scratch = new();
            Random random = new(seed);
            List<long> announced = [];
            for (int kill = 0; kill < Kills / 2 || (Volatile.Read(ref torn) < Kills / 10 && kill < 3 * Kills); kill++)
            {
                announced.AddRange(RunAndKill(scratch.Path, afterMs: random.Next(25)));
                if (Directory.GetFileSystemEntries(scratch.Path, "*.qmod-tmp", SearchOption.AllDirectories).Length > 0)
                    Interlocked.Increment(ref torn);
                Check(scratch.Path, announced);
            }

            using EventStore store = new(Settings(scratch.Path), TimeProvider.System, Disk.FreeBytes);
            while (!store.Tidy() || store.UncopiedEvents > 0)
                Copy(store);
            foreach ((EventRecord record, string folder) in EventReader.ReadAll(scratch.Path))
            {
                foreach (string path in record.FileNames().Select(name => Path.Combine(folder, name)))
                {
                    string copy = CopyOf(scratch.Path, new DueFile(record.Sequence, record.Time, path));
                    Assert.Equal(File.ReadAllBytes(path), File.ReadAllBytes(copy));
                }
            }

            Assert.Empty(Directory.GetFileSystemEntries(scratch["events"], "*.qmod-tmp", SearchOption.AllDirectories));
        });
        Assert.True(torn >= Kills / 10, $"Only {torn} kills landed in a write, which proves too little.");
    }

    /// <summary>This test program is also the process to be killed: it saves, extends, copies and expires events.</summary>
    [ModuleInitializer]
    internal static void WriteForEverIfAsked()
    {
        if (Environment.GetEnvironmentVariable(WriterDirectory) is not { } directory)
            return;
        using EventStore store = new(Settings(directory), TimeProvider.System, Disk.FreeBytes);
        store.Open();
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < Waiting.Patience;)
        {
            long sequence = store.ReserveSequence();
            EventRecord record = store.Save(Samples.Record(sequence, DateTimeOffset.UtcNow), Samples.Pictures(sequence));
            Console.WriteLine(record.Sequence);
            Copy(store);
            record = record.WithMask(EventLayout.LaterMask(1));
            store.Update(record, [Samples.Picture(EventLayout.LaterMask(1), sequence)]);
            store.Update(record.Ended(), []);
            Copy(store);
        }

        Environment.Exit(1);
    }

    private static StorageSettings Settings(string directory) => new()
    {
        Directory = directory,
        MinimumFreeBytes = 0,
        MaximumBytes = EventsKept * (Samples.EventBytes + 3 * 4096),
        CopyDestination = "away",
    };

    private static string CopyOf(string directory, DueFile file) => Path.Combine(directory, "away", file.RemotePath);

    /// <summary>It writes in place, as rclone may, so a kill can leave a copy cut short.</summary>
    private static void Copy(EventStore store)
    {
        foreach (CopyPart part in Enum.GetValues<CopyPart>())
        {
            IReadOnlyList<DueFile> due = store.Backlog().Next(part, TimeSpan.Zero, _ => false);
            foreach (DueFile file in due)
            {
                Directory.CreateDirectory(Path.GetDirectoryName(CopyOf(store.Directory, file))!);
                File.WriteAllBytes(CopyOf(store.Directory, file), File.ReadAllBytes(file.Path));
            }

            store.Backlog().NoteSent(due.Select(file => (file, FileStamp.Of(new FileInfo(file.Path)))));
        }
    }

    private static IEnumerable<long> RunAndKill(string directory, int afterMs)
    {
        ProcessStartInfo start = new(Environment.ProcessPath!, [typeof(KillTests).Assembly.Location])
        {
            RedirectStandardOutput = true,
        };
        start.Environment[WriterDirectory] = directory;
        using Process writer = Process.Start(start)!;

        // The second event is written by code that has been compiled already, so the kill lands in the writing.
        string first = $"{writer.StandardOutput.ReadLine()}\n{writer.StandardOutput.ReadLine()}\n";
        Thread.Sleep(afterMs);
        Assert.False(writer.HasExited);
        writer.Kill();
        writer.WaitForExit();
        return (first + writer.StandardOutput.ReadToEnd())
            .Split('\n')[..^1].Select(line => long.Parse(line, CultureInfo.InvariantCulture));
    }

    private static void Check(string directory, List<long> announced)
    {
        Assert.Equal(announced.Distinct().Order(), announced);
        StoredEvent[] found = [.. EventReader.ReadAll(directory, Assert.Fail)];
        Assert.Equal(EventReader.Sequences(directory), found.Select(stored => stored.Record.Sequence));

        // Only the quota may have taken an announced event, and then only from the old end.
        Assert.True(found.Length >= Math.Min(announced.Count, EventsKept - 1));
        long[] kept = [.. found.Select(stored => stored.Record.Sequence)];
        Assert.Empty(announced.Where(sequence => sequence >= kept[0]).Except(kept));
        foreach ((EventRecord record, string folder) in found)
        {
            (string? mask, string? change, string? alarm) = record.Files;
            foreach (string name in record.LaterMasks.Select(later => later.File).Concat([mask!, change!, alarm!]))
                Assert.Equal(Samples.Picture(name, record.Sequence).Bytes.Span, File.ReadAllBytes(Path.Combine(folder, name)));
        }
    }
}
