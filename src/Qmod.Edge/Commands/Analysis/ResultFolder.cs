using System.IO.Hashing;
using System.Text;
using Qmod.Capture;

namespace Qmod.Edge.Commands;

/// <summary>Chooses where a run's results go, so that they replace no others. Nothing is made until it is needed.</summary>
/// <param name="named">The folder of <c>--out</c>. In it, a run replaces only the results of the very same files.</param>
/// <param name="usual">The name for a new folder.</param>
internal sealed class ResultFolder(string? named, string usual, IReadOnlyList<FoundRecording> inputs)
{
    public const string ReportName = "report.html";

    /// <summary>Holds a version and a digest of the inputs. Making it settles a race between two runs.</summary>
    private const string MarkName = ".qmod-results";

    /// <summary>Null while nothing has needed it.</summary>
    public string? Claimed { get; private set; }

    /// <summary>A folder that was asked for is there afterwards, even if nothing is found.</summary>
    public void MakeNamed()
    {
        if (named is not null)
            Directory.CreateDirectory(named);
    }

    /// <returns>The full path.</returns>
    public string Claim()
    {
        for (int number = named is null ? 1 : 0; Claimed is null; number++)
        {
            string folder = Path.Combine(named ?? "", number switch { 0 => "", 1 => usual, _ => $"{usual}-{number}" });
            try
            {
                Claimed = TryClaim(folder, isNamed: number == 0) ? Path.GetFullPath(folder) : null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new CommandFailedException($"{folder}: cannot be written. {error.Message} Give another --out.", error);
            }
        }

        return Claimed;
    }

    private static bool IsResult(string path) => PictureFolder.IsResult(path) || Path.GetFileName(path) == VisitCsv.FileName;

    private static StreamWriter? CreateIfNew(string path)
    {
        try
        {
            return new StreamWriter(new FileStream(path, FileMode.CreateNew));
        }
        catch (IOException) when (Path.Exists(path))
        {
            return null;
        }
    }

    private bool TryClaim(string folder, bool isNamed)
    {
        string mark = Path.Combine(folder, MarkName), owner = DescribeInputs();

        // What comes through a pipe has no size, and may be anything.
        if (Path.Exists(mark))
            return named is not null && inputs.Any(input => input.Bytes > 0) && File.ReadAllText(mark) == owner;
        if (isNamed ? Directory.CreateDirectory(folder).EnumerateFiles().Any(file => IsResult(file.Name)) : Path.Exists(folder))
            return false;
        Directory.CreateDirectory(folder);
        using StreamWriter? writer = CreateIfNew(mark);
        writer?.Write(owner);
        return writer is not null;
    }

    /// <summary>Another card in the same slot has the same names, but not the same sizes and dates.</summary>
    private string DescribeInputs()
    {
        XxHash64 digest = new();
        foreach (FoundRecording input in inputs)
            digest.Append(Encoding.UTF8.GetBytes($"{Path.GetFullPath(input.Path)}\0{input.Bytes}\0{input.Modified.Ticks}\0"));
        return $"1 {digest.GetCurrentHashAsUInt64():x16}\n";
    }
}
