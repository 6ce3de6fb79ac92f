using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;

namespace Qmod.Capture;

/// <summary>A program that writes frames to a pipe. Disposing of it ends and reaps it.</summary>
internal sealed class ChildProcess : IDisposable
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly string program;
    private readonly ChildLog log;
    private bool isDisposed;

    /// <param name="name">The source, as messages may print it.</param>
    /// <exception cref="CaptureException">The program cannot be started.</exception>
    public ChildProcess(ChildCommand command, string name, ChildLog log)
    {
        (program, this.log) = (Path.GetFileName(command.Program), log);
        string path = ProgramPath.Find(command.Program)
            ?? throw new CaptureException($"{name}: {program} is needed but not installed; {command.InstallAdvice}.");
        // The shell only moves descriptors: the arguments reach the program as they are.
        ProcessStartInfo start = command.WritesToDescriptor3
            ? new("/bin/sh", ["-c", "exec \"$@\" 3>&1 1>&2", "sh", path, .. command.Arguments])
            : new(path, command.Arguments);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment["AV_LOG_FORCE_NOCOLOR"] = start.Environment["LIBCAMERA_LOG_NO_COLOR"] = "1";
        start.Environment.Remove("FFREPORT");
        start.Environment.Remove("NOTIFY_SOCKET");
        try
        {
            process = Process.Start(start) ?? throw new Win32Exception("no process was made");
        }
        catch (Win32Exception error)
        {
            throw new CaptureException($"{name}: {path} cannot be started: {error.Message}.", error);
        }

        process.StandardInput.Close();
        log.Descriptor = (int)((PipeStream)process.StandardError.BaseStream).SafePipeHandle.DangerousGetHandle();
        Output = new ByteInput(((PipeStream)process.StandardOutput.BaseStream).SafePipeHandle, name, log);
    }

    public ByteInput Output { get; }

    /// <summary>For use once the output has ended.</summary>
    /// <returns>The exit status, or null if the program lingers.</returns>
    public int? WaitForExit(TimeSpan patience)
    {
        long start = Stopwatch.GetTimestamp();
        while (!process.WaitForExit(20) && Stopwatch.GetElapsedTime(start) < patience)
            log.Drain();
        log.Drain();
        return process.HasExited ? process.ExitCode : null;
    }

    /// <summary>How the program ended and what it said. For use once the output has ended.</summary>
    public string DescribeEnd()
    {
        string end = WaitForExit(Grace) switch
        {
            null => $"{program} closed its output",
            0 => $"{program} ended",
            int status => $"{program} ended with status {status}",
        };
        return log.Complaint.Length > 0 ? $"{end} ({log.Complaint})" : end;
    }

    public void Dispose()
    {
        if (isDisposed)
            return;
        isDisposed = true;

        // Camera programs release their sensor on SIGINT alone. Closing the pipe frees one that is blocked on it.
        if (!process.HasExited)
            _ = Libc.Signal(process.Id, Libc.Interrupt);
        process.StandardOutput.Dispose();
        if (WaitForExit(Grace) is null)
        {
            process.Kill(entireProcessTree: true);
            process.WaitForExit(Grace);
        }

        log.Descriptor = -1;
        process.StandardError.Dispose();
        process.Dispose();
    }
}

/// <param name="InstallAdvice">What to tell someone who lacks the program.</param>
/// <param name="WritesToDescriptor3">Frames come on descriptor 3, and standard output joins standard error.</param>
internal sealed record ChildCommand(
    string Program, IReadOnlyList<string> Arguments, string InstallAdvice, bool WritesToDescriptor3 = false);
