using System.ComponentModel;
using System.Diagnostics;
using Qmod.Capture;

namespace Qmod.Service;

/// <summary>Starts ffmpeg on pipes, at a low priority, so that it never delays detection.</summary>
internal static class BackgroundProcess
{
    /// <exception cref="IOException">It cannot be started.</exception>
    public static Process Start(string path, int niceness, string[] arguments)
    {
        ProcessStartInfo start = new(path, arguments);
        start.RedirectStandardInput = start.RedirectStandardOutput = start.RedirectStandardError = true;
        start.Environment.Remove("FFREPORT");
        start.Environment.Remove("NOTIFY_SOCKET");
        try
        {
            Process process = Process.Start(start)!;
            Libc.SetNiceness(process.Id, niceness);
            return process;
        }
        catch (Win32Exception error)
        {
            throw new IOException($"{path} cannot be started: {error.Message}.", error);
        }
    }
}
