using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Qmod.Outputs.Hardware;

/// <summary>Version 2 of the kernel's GPIO character device (linux/gpio.h, since 5.10). Failures are IOExceptions.</summary>
internal static unsafe partial class GpioKernel
{
    private const int NameLength = 32, OutputValuesAttribute = 2;
    private const int ReadWrite = 2, CloseOnExec = 0x80000;
    private const int NotPermitted = 1, AccessDenied = 13, Busy = 16, InvalidArgument = 22;
    private const nuint GetChipInfo = 0x8044B401, GetLineInfo = 0xC100B405, GetLine = 0xC250B407;
    private const nuint GetValues = 0xC010B40E, SetValues = 0xC010B40F;

    [Flags]
    public enum LineFlags : ulong
    {
        Input = 1 << 2,
        Output = 1 << 3,
        PullUp = 1 << 8,
        PullDown = 1 << 9,
        NoPull = 1 << 10,
    }

    public static SafeFileHandle OpenChip(string path)
    {
        int descriptor = Open(path, ReadWrite | CloseOnExec);
        if (descriptor >= 0)
            return new SafeFileHandle(descriptor, ownsHandle: true);
        throw new IOException(Marshal.GetLastPInvokeError() is AccessDenied or NotPermitted
            ? $"No permission to open {path}. Join the group that owns it (usually gpio), or use sudo."
            : $"Cannot open {path}: {Marshal.GetLastPInvokeErrorMessage()}.");
    }

    public static (string Label, int Lines) DescribeChip(SafeFileHandle chip)
    {
        ChipInfo info = default;
        Check(Control(chip, GetChipInfo, &info), "Cannot query the GPIO chip");
        return (Decode(info.Label), (int)info.Lines);
    }

    public static (string Name, string Consumer) DescribeLine(SafeFileHandle chip, int offset)
    {
        LineInfo info = new() { Offset = (uint)offset };
        if (Control(chip, GetLineInfo, &info) >= 0)
            return (Decode(info.Name), Decode(info.Consumer));
        throw new IOException(Marshal.GetLastPInvokeError() == InvalidArgument
            ? "This kernel's GPIO interface is too old. Linux 5.10 or later is needed."
            : $"Cannot query line {offset}: {Marshal.GetLastPInvokeErrorMessage()}.");
    }

    /// <summary>Claims a line. An output's direction and level are set in one step, so it never shows the other level.</summary>
    public static SafeFileHandle Request(SafeFileHandle chip, int offset, LineFlags flags, bool high)
    {
        LineRequest request = new() { FirstOffset = (uint)offset, LineCount = 1, Flags = flags };
        "qmod"u8.CopyTo(new Span<byte>(request.Consumer, NameLength));
        if (flags.HasFlag(LineFlags.Output))
        {
            (request.AttributeCount, request.AttributeId) = (1, OutputValuesAttribute);
            (request.AttributeValues, request.AttributeMask) = (high ? 1u : 0u, 1);
        }

        if (Control(chip, GetLine, &request) >= 0)
            return new SafeFileHandle(request.Descriptor, ownsHandle: true);
        (int error, string reason) = (Marshal.GetLastPInvokeError(), Marshal.GetLastPInvokeErrorMessage());
        string consumer = DescribeLine(chip, offset).Consumer;
        throw new IOException(error == Busy
            ? $"Line {offset} is in use by '{consumer}'. Stop that program, or choose another line."
            : $"Cannot claim line {offset}: {reason}. Check that no overlay or pinmux setting has taken it.");
    }

    public static bool Read(SafeFileHandle line)
    {
        LineValues values = new() { Mask = 1 };
        Check(Control(line, GetValues, &values), "Cannot read the line");
        return (values.Bits & 1) != 0;
    }

    public static void Write(SafeFileHandle line, bool high)
    {
        LineValues values = new() { Bits = high ? 1u : 0u, Mask = 1 };
        Check(Control(line, SetValues, &values), "Cannot set the line");
    }

    private static void Check(int result, string failure)
    {
        if (result < 0)
            throw new IOException($"{failure}: {Marshal.GetLastPInvokeErrorMessage()}.");
    }

    private static string Decode(byte* name) => Encoding.UTF8.GetString(name, NameLength).Split('\0')[0];

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    private static partial int Control(SafeFileHandle device, nuint request, void* argument);

    // Each structure names only the fields in use; the kernel wants the rest to be zero.
    [StructLayout(LayoutKind.Explicit, Size = 68)]
    private struct ChipInfo
    {
        [FieldOffset(32)] public fixed byte Label[NameLength];
        [FieldOffset(64)] public uint Lines;
    }

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct LineInfo
    {
        [FieldOffset(0)] public fixed byte Name[NameLength];
        [FieldOffset(32)] public fixed byte Consumer[NameLength];
        [FieldOffset(64)] public uint Offset;
    }

    [StructLayout(LayoutKind.Explicit, Size = 592)]
    private struct LineRequest
    {
        [FieldOffset(0)] public uint FirstOffset;
        [FieldOffset(256)] public fixed byte Consumer[NameLength];
        [FieldOffset(288)] public LineFlags Flags;
        [FieldOffset(296)] public uint AttributeCount;
        [FieldOffset(320)] public uint AttributeId;
        [FieldOffset(328)] public ulong AttributeValues;
        [FieldOffset(336)] public ulong AttributeMask;
        [FieldOffset(560)] public uint LineCount;
        [FieldOffset(588)] public int Descriptor;
    }

    private struct LineValues
    {
        public ulong Bits;
        public ulong Mask;
    }
}
