namespace Qmod.Storage;

internal static class StoredCameraName
{
    /// <summary>Before 0.2 a record held the path of a camera's URL, which may be a token.</summary>
    public static string WithoutPath(string name) =>
        name.IndexOf("://", StringComparison.Ordinal) is >= 0 and int scheme
        && name.IndexOfAny(['/', '?', '=', '&', ';', '#'], scheme + 3) is >= 0 and int path && name[path..] != "/"
            ? $"{name[..path]}/***"
            : name;
}
