using System.Diagnostics;

namespace Qmod.Tests;

internal static class Programs
{
    /// <summary>A program's status and standard output.</summary>
    public static (int Status, byte[] Output) Run(string program, params string[] arguments)
    {
        using Process process = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        using MemoryStream output = new();
        process.StandardOutput.BaseStream.CopyTo(output);
        process.WaitForExit();
        return (process.ExitCode, output.ToArray());
    }
}
