using System.Runtime.InteropServices;

namespace Qmod.Classification;

/// <summary>A table in a FlatBuffers file. Its fields go by their numbers in the schema.</summary>
internal readonly ref struct FlatTable
{
    private readonly ReadOnlySpan<byte> file;
    private readonly int start;

    private FlatTable(ReadOnlySpan<byte> file, int reference)
    {
        this.file = file;
        start = Follow(reference);
    }

    public static FlatTable Root(ReadOnlySpan<byte> file) => new(file, 0);

    /// <summary>Zero if the field is absent.</summary>
    public T Scalar<T>(int field) where T : unmanaged => Find(field) is > 0 and var place ? Read<T>(place) : default;

    public FlatTable Table(int field) => new(file, Find(field));

    /// <summary>One of a vector of tables.</summary>
    public FlatTable Table(int field, int index) => new(file, Follow(Find(field)) + sizeof(int) * (1 + index));

    public int Count(int field) => Read<int>(Follow(Find(field)));

    public ReadOnlySpan<T> Vector<T>(int field) where T : unmanaged =>
        MemoryMarshal.Cast<byte, T>(file[(Follow(Find(field)) + sizeof(int))..])[..Count(field)];

    private int Find(int field)
    {
        int offsets = start - Read<int>(start), entry = sizeof(ushort) * (2 + field);
        return entry < Read<ushort>(offsets) && Read<ushort>(offsets + entry) is > 0 and var offset ? start + offset : 0;
    }

    private int Follow(int reference) => reference + Read<int>(reference);

    private T Read<T>(int place) where T : unmanaged => MemoryMarshal.Read<T>(file[place..]);
}
