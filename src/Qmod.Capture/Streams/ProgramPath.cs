namespace Qmod.Capture;

public static class ProgramPath
{
    /// <summary>Looks a program up on PATH alone. .NET would also try the current folder, which may hold anything.</summary>
    public static string? Find(string program)
    {
        if (program.Contains('/'))
            return IsExecutable(program) ? Path.GetFullPath(program) : null;
        string folders = Environment.GetEnvironmentVariable("PATH") ?? "/usr/local/bin:/usr/bin:/bin";
        return folders.Split(':').Where(Path.IsPathRooted)
            .Select(folder => Path.Combine(folder, program)).FirstOrDefault(IsExecutable);
    }

    private static bool IsExecutable(string path) =>
        File.Exists(path) && File.GetUnixFileMode(path).HasFlag(UnixFileMode.UserExecute);
}
