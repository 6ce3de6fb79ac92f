using System.ComponentModel;
using System.Diagnostics;
using System.IO.Pipes;
using System.Text;

namespace Qmod.Capture;

/// <summary>A program that writes frames to a pipe. Disposing of it ends and reaps it.</summary>
public sealed class ChildProcess : IDisposable
{
    private const int LongestAnswer = 1 << 18;
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly Process process;
    private readonly string program;
    private readonly ChildLog log;
    private bool isDisposed;

    /// <param name="name">The source, as messages may print it.</param>
    /// <exception cref="CaptureException">The program cannot be started.</exception>
    internal ChildProcess(ChildCommand command, string name, ChildLog log)
    {
        (program, this.log) = (Path.GetFileName(command.Program), log);
        string path = ProgramPath.Find(command.Program)
            ?? throw new CaptureException($"{name}: {program} is needed but not installed; {command.InstallAdvice}.");
        // The shell only moves descriptors: the arguments reach the program as they are.
        string redirection = command.Output == ChildOutput.Descriptor3 ? "3>&1 1>&2" : "2>&1";
        ProcessStartInfo start = command.Output == ChildOutput.Standard
            ? new(path, command.Arguments)
            : new("/bin/sh", ["-c", $"exec \"$@\" {redirection}", "sh", path, .. command.Arguments]);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment["AV_LOG_FORCE_NOCOLOR"] = start.Environment["LIBCAMERA_LOG_NO_COLOR"] = "1";
        // What goes to a TLS tunnel is still in the clear, and must not go by way of a proxy.
        start.Environment["no_proxy"] = $"127.0.0.1,{Environment.GetEnvironmentVariable("no_proxy")}";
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

        Feed(process, command.Input);
        log.Descriptor = (int)((PipeStream)process.StandardError.BaseStream).SafePipeHandle.DangerousGetHandle();
        Output = new ByteInput(((PipeStream)process.StandardOutput.BaseStream).SafePipeHandle, name, log);
    }

    internal ByteInput Output { get; }

    /// <summary>The CPU time that it has used; zero once it has ended.</summary>
    public TimeSpan ProcessorTime
    {
        get
        {
            try
            {
                process.Refresh();
                return process.TotalProcessorTime;
            }
            catch (Exception error) when (error is InvalidOperationException or Win32Exception)
            {
                return default;
            }
        }
    }

    /// <summary>All that a program prints, as far as it comes in time.</summary>
    public static string Ask(ChildCommand command, string name, TimeSpan patience, CancellationToken cancellation)
    {
        using ChildProcess child = new(command with { Output = ChildOutput.WithErrors }, name, new ChildLog());
        byte[] answer = new byte[LongestAnswer];
        child.Output.LimitTo(patience);
        try
        {
            child.Output.Fill(answer, cancellation);
        }
        catch (TimeoutException)
        {
            // What it has said may be enough: Argus can hang after it has listed its modes.
        }

        return Encoding.UTF8.GetString(answer, 0, (int)child.Output.Position);
    }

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
        Interrupt();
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

    /// <summary>Asks it to finish.</summary>
    internal void Interrupt()
    {
        if (!process.HasExited)
            _ = Libc.Signal(process.Id, Libc.Interrupt);
    }

    private static void Feed(Process process, string text)
    {
        try
        {
            using Stream input = process.StandardInput.BaseStream;
            input.Write(Encoding.UTF8.GetBytes(text));
        }
        catch (IOException)
        {
            // It has ended already, and its log says why.
        }
    }
}

/// <summary>What <see cref="ChildProcess.Output"/> carries.</summary>
public enum ChildOutput
{
    Standard,

    /// <summary>Standard output and standard error together.</summary>
    WithErrors,

    /// <summary>Descriptor 3. Standard output then joins standard error.</summary>
    Descriptor3,
}

/// <param name="InstallAdvice">What to tell someone who lacks the program.</param>
public sealed record ChildCommand(string Program, IReadOnlyList<string> Arguments, string InstallAdvice)
{
    public ChildOutput Output { get; init; }

    /// <summary>Its standard input: no more than a pipe holds.</summary>
    public string Input { get; init; } = "";
}
