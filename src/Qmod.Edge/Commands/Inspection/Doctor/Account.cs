using System.Globalization;
using System.Runtime.InteropServices;

namespace Qmod.Edge.Commands.Inspection;

[Flags]
internal enum Access
{
    Enter = 1,
    Write = 2,
    Read = 4,
}

/// <summary>Whose rights matter: the service's user once qmod is installed, whoever runs the doctor, and with sudo too.</summary>
internal sealed partial class Account(string name, uint user, IReadOnlySet<uint> groups, SystemFiles system)
{
    private const string ServiceUser = "qmod";

    public string Name => name;

    public static Account OfService(SystemFiles system)
    {
        if (system.Field("etc/passwd", $"{ServiceUser}:")?.Split(':') is [_, string id, string group, ..])
        {
            IEnumerable<string> joined =
                GroupTable(system).Where(entry => entry[3].Split(',').Contains(ServiceUser)).Select(entry => entry[2]);
            return new Account(ServiceUser, Number(id), joined.Append(group).Select(Number).ToHashSet(), system);
        }

        string[] Own(string field) =>
            system.Field("proc/self/status", field)?.Split(['\t', ' '], StringSplitOptions.RemoveEmptyEntries) ?? [];
        HashSet<uint> ownGroups = [.. Own("Gid:").Concat(Own("Groups:")).Select(Number)];
        return new Account(Environment.UserName, Number(Own("Uid:").FirstOrDefault()), ownGroups, system);
    }

    /// <summary>Judges by owner, group and mode. What the doctor itself cannot see is given the benefit of the doubt.</summary>
    /// <returns>The path, or the folder above it, that is in the way, or null if there is none.</returns>
    public string? Obstacle(string path, Access wanted)
    {
        if (Path.GetDirectoryName(path) is { Length: > 0 } parent && Obstacle(parent, Access.Enter) is { } above)
            return above;
        if (user == 0 || Inspect(path) is not { } file)
            return null;
        int shift = file.User == user ? 6 : groups.Contains(file.Group) ? 3 : 0;
        return ((Access)(file.Mode >> shift) & wanted) == wanted ? null : path;
    }

    /// <summary>The group that would give this access, unless it is root's.</summary>
    public string? GroupFor(string path, Access wanted) =>
        Inspect(path) is { Group: not 0 } file && ((Access)(file.Mode >> 3) & wanted) == wanted
            ? GroupTable(system).FirstOrDefault(entry => Number(entry[2]) == file.Group)?[0]
            : null;

    private static IEnumerable<string[]> GroupTable(SystemFiles system) =>
        system.Lines("etc/group").Select(line => line.Split(':')).Where(entry => entry.Length == 4);

    private static uint Number(string? text) =>
        uint.TryParse(text, CultureInfo.InvariantCulture, out uint number) ? number : uint.MaxValue;

    private static FileStatus? Inspect(string path)
    {
        const int CurrentFolder = -100, ModeUserAndGroup = 0x2 | 0x8 | 0x10;
        return Statx(CurrentFolder, path, 0, ModeUserAndGroup, out FileStatus status) == 0 ? status : null;
    }

    // .NET does not tell a file's owner. Unlike stat's, this structure is the same on every architecture.
    [LibraryImport("libc", EntryPoint = "statx", StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Statx(int folder, string path, int flags, int mask, out FileStatus status);

    [StructLayout(LayoutKind.Explicit, Size = 256)]
    private struct FileStatus
    {
        [FieldOffset(20)] public uint User;
        [FieldOffset(24)] public uint Group;
        [FieldOffset(28)] public ushort Mode;
    }
}
