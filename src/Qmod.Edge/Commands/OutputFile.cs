using Qmod.Storage;

namespace Qmod.Edge.Commands;

/// <summary>A kind of file that a command writes. It replaces only a file of its own kind, and never an input.</summary>
/// <param name="recognises">Given a file's path and its first bytes.</param>
internal sealed class OutputFile(string description, Func<string, byte[], bool> recognises)
{
    public static OutputFile Report { get; } = new(
        "an HTML report", (_, start) => start.StartsWith("<!DOCTYPE html>"u8) && start.IndexOf("<title>qmod: "u8) >= 0);

    public static OutputFile Visits { get; } = StartingWith("a table of visits", "\uFEFFrecording,visit,"u8);

    public static OutputFile Trace { get; } = StartingWith("a trace", "frame,time,residual,"u8);

    public static OutputFile Scores { get; } = StartingWith("a JSON result", "{"u8);

    public static OutputFile Plot { get; } = StartingWith("an SVG plot", "<svg "u8);

    public static OutputFile Bundle { get; } = StartingWith("a report of qmod doctor", "qmod report, "u8);

    public static OutputFile Png { get; } = StartingWith("a PNG picture", [0x89, (byte)'P', (byte)'N', (byte)'G']);

    public static OutputFile Jpeg { get; } = StartingWith("a JPEG picture", [0xFF, 0xD8, 0xFF]);

    public static OutputFile Y4m { get; } = StartingWith("a Y4M video", "YUV4MPEG2 "u8);

    /// <summary>It has no header, so only its name can tell.</summary>
    public static OutputFile RawVideo { get; } = new(
        "a raw video named .yuv or .raw", (path, _) => Path.GetExtension(path).ToLowerInvariant() is ".yuv" or ".raw");

    /// <summary>Call it for every output before any is created, so that a refusal leaves all as it was.</summary>
    /// <param name="inputs">The paths that the command reads.</param>
    public void Check(string path, params IEnumerable<string?> inputs)
    {
        // Pipes and terminals hold nothing to lose, and a folder gets its own message when it is opened.
        if (FileIdentity.Of(path) is not { Type: not (FileType.Pipe or FileType.CharacterDevice or FileType.Folder) } existing)
            return;
        if (inputs.Any(input => input is { Length: > 0 } && FileIdentity.Of(input) == existing))
            throw new UsageException($"{path} is an input, and would be overwritten. Give the output another name.");
        if (existing.Type != FileType.Regular || (ReadStart(path) is [_, ..] start && !recognises(path, start)))
            throw new UsageException($"{path} exists and is not {description}. Give the output another name, or remove it.");
    }

    /// <summary>Opens it for writing, and makes its folder if need be.</summary>
    public FileStream Create(string path)
    {
        Check(path);
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path)) ?? "/");
            return new FileStream(path, FileMode.Create, FileAccess.Write, FileShare.Read);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            string cause = Directory.Exists(path) ? "It is a folder." : error.Message;
            throw new CommandFailedException($"{path}: cannot be written. {cause} Choose another place.", error);
        }
    }

    public void Write(string path, string text)
    {
        using StreamWriter writer = new(Create(path));
        writer.Write(text);
    }

    private static OutputFile StartingWith(string description, ReadOnlySpan<byte> signature)
    {
        byte[] start = signature.ToArray();
        return new OutputFile(description, (_, bytes) => bytes.StartsWith(start));
    }

    private static byte[] ReadStart(string path)
    {
        using FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        byte[] start = new byte[256];
        return start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }
}
