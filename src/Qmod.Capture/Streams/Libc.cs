using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Capture;

/// <summary>The calls that .NET's streams lack: reading a pipe with a time-out, without threads or allocation.</summary>
public static unsafe partial class Libc
{
    public const int NotPermitted = 1, NoEntry = 2, Interrupted = 4, NoAddress = 6, TryAgain = 11, AccessDenied = 13;
    public const int Busy = 16, NoDevice = 19, InvalidArgument = 22, NotThatKindOfDevice = 25, NoSpace = 28;
    public const short PollIn = 1;
    public const int SetDescriptorFlags = 2, CloseOnExec = 1, SetPipeSize = 1031;
    public const int ReadOnlyNonBlocking = 0x800 | 0x80000; // O_NONBLOCK | O_CLOEXEC, alike on x64 and arm64.
    public const int Interrupt = 2;

    private const string Library = "libc";

    [LibraryImport(Library, EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, int flags);

    [LibraryImport(Library, EntryPoint = "read", SetLastError = true)]
    public static partial nint Read(int descriptor, byte* buffer, nint count);

    [LibraryImport(Library, EntryPoint = "poll", SetLastError = true)]
    internal static partial int Poll(PollRequest* requests, nuint count, int milliseconds);

    [LibraryImport(Library, EntryPoint = "fcntl")]
    public static partial int Control(int descriptor, int command, int argument);

    [LibraryImport(Library, EntryPoint = "kill")]
    public static partial int Signal(int processId, int signal);

    /// <summary>Threads that it starts later inherit that.</summary>
    public static void SetNiceness(int processId, int niceness) => _ = SetPriority(which: 0, processId, niceness);

    /// <summary>On Linux each thread has a niceness of its own.</summary>
    public static void LowerThreadPriority(int steps) => _ = Nice(steps);

    /// <summary>Opens without waiting for a named pipe's writer.</summary>
    /// <exception cref="CaptureException">The file cannot be opened.</exception>
    public static SafeFileHandle OpenForReading(string path)
    {
        int descriptor = Open(path, ReadOnlyNonBlocking);
        if (descriptor >= 0)
            return new SafeFileHandle(descriptor, ownsHandle: true);
        int error = Marshal.GetLastPInvokeError();
        throw new CaptureException(error switch
        {
            NoEntry => $"{path}: no such file or folder; check the path.",
            AccessDenied => $"{path}: permission denied; give this user the right to read it.",
            _ => $"{path}: cannot be opened: {Marshal.GetPInvokeErrorMessage(error)}.",
        });
    }

    [LibraryImport(Library, EntryPoint = "nice")]
    private static partial int Nice(int steps);

    [LibraryImport(Library, EntryPoint = "setpriority")]
    private static partial int SetPriority(int which, int processId, int niceness);

    internal struct PollRequest(int descriptor)
    {
        public int Descriptor = descriptor;
        public short Wanted = PollIn;
        public short Happened = 0;
    }
}
