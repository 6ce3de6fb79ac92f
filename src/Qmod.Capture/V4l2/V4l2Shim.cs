using System.Runtime.InteropServices;

namespace Qmod.Capture;

/// <summary>Mirrors native/v4l2.h. Failures are negative error numbers.</summary>
internal static unsafe partial class V4l2Shim
{
    public const int NameBytes = 32;

    /// <summary>With an id, asks for the next higher control.</summary>
    public const uint NextControl = 0x80000000;

    private const string Library = "qmodshim";

    public enum ControlKind
    {
        Other,
        Number,
        Switch,
        Menu,
    }

    [LibraryImport(Library, EntryPoint = "qmod_is_character_device", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int IsCharacterDevice(string path);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_open", StringMarshalling = StringMarshalling.Utf8)]
    public static partial int Open(string path, out Identity identity);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_list_format")]
    public static partial int ListFormat(int device, int index, out uint fourcc);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_list_sizes")]
    public static partial int ListSizes(int device, uint fourcc, int index, out Sizes sizes);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_list_rates")]
    public static partial int ListRates(int device, uint fourcc, int width, int height, int index, out Rates rates);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_set_format")]
    public static partial int SetFormat(int device, ref Format format);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_query_control")]
    public static partial int QueryControl(int device, uint id, out Control control);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_name_choice")]
    public static partial int NameChoice(int device, uint id, int value, byte* name);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_get_control")]
    public static partial int GetControl(int device, uint id, out int value);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_set_control")]
    public static partial int SetControl(int device, uint id, int value);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_start")]
    public static partial int Start(int device, int buffers, out nint stream);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_take")]
    public static partial int Take(nint stream, int milliseconds, out Frame frame);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_give_back")]
    public static partial int GiveBack(nint stream, int index);

    [LibraryImport(Library, EntryPoint = "qmod_v4l2_stop")]
    public static partial void Stop(nint stream);

    [StructLayout(LayoutKind.Sequential)]
    public struct Identity
    {
        public fixed byte Driver[16], Card[32];
        public int StreamsVideo, IsConverter, IsPipelineEnd;
    }

    [StructLayout(LayoutKind.Sequential)]
    public struct Control
    {
        public uint Id;
        public ControlKind Kind;
        public int Least, Most, Step;
        public fixed byte Name[NameBytes];
    }

    [StructLayout(LayoutKind.Sequential)]
    public record struct Sizes(int LeastWidth, int MostWidth, int WidthStep, int LeastHeight, int MostHeight, int HeightStep);

    [StructLayout(LayoutKind.Sequential)]
    public record struct Rates(double Least, double Most);

    [StructLayout(LayoutKind.Sequential)]
    public record struct Format(uint Fourcc, int Width, int Height, int Stride, int IsFullRange, double Rate);

    [StructLayout(LayoutKind.Sequential)]
    public record struct Frame(nint Data, long Microseconds, int Length, int Index, uint Sequence, int IsDamaged);
}
