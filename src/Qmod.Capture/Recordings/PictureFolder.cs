namespace Qmod.Capture;

public static class PictureFolder
{
    private static readonly string[] Extensions = [".png", ".jpg", ".jpeg", ".bmp"];

    /// <summary>2 comes before 10.</summary>
    internal static Comparer<string> NaturalOrder { get; } = Comparer<string>.Create(CompareNaturally);

    /// <summary>A folder's pictures in natural order, without the litter beside them.</summary>
    /// <exception cref="CaptureException">The folder cannot be listed.</exception>
    public static IReadOnlyList<string> List(string folder)
    {
        try
        {
            return [.. Directory.EnumerateFiles(folder).Where(path => IsPicture(path) && !IsLitter(path)).Order(NaturalOrder)];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CaptureException($"{folder}: cannot be listed: {error.Message}", error);
        }
    }

    /// <summary>Whether it is named as <c>qmod detect</c> names its pictures, such as 000063-1-mask.png.</summary>
    public static bool IsResult(string path) =>
        Path.GetFileName(path).Split('-') is [{ Length: >= 6 } frame, string number, "mask.png" or "overlay.jpg" or "best.jpg"]
        && (frame + number).All(char.IsAsciiDigit);

    /// <summary>Hidden files, such as macOS leaves, and earlier results.</summary>
    internal static bool IsLitter(string path) => Path.GetFileName(path).StartsWith('.') || IsResult(path);

    internal static bool IsPicture(string path) => Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    private static int CompareNaturally(string left, string right)
    {
        ReadOnlySpan<char> first = left, second = right;
        while (!first.IsEmpty && !second.IsEmpty)
        {
            int order;
            if (char.IsAsciiDigit(first[0]) && char.IsAsciiDigit(second[0]))
            {
                ReadOnlySpan<char> one = TakeNumber(ref first), other = TakeNumber(ref second);
                order = one.Length != other.Length ? one.Length - other.Length : one.SequenceCompareTo(other);
            }
            else
            {
                order = char.ToLowerInvariant(first[0]) - char.ToLowerInvariant(second[0]);
                first = first[1..];
                second = second[1..];
            }

            if (order != 0)
                return order;
        }

        return first.Length != second.Length ? first.Length - second.Length : string.CompareOrdinal(left, right);
    }

    private static ReadOnlySpan<char> TakeNumber(scoped ref ReadOnlySpan<char> text)
    {
        int length = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : text.Length;
        ReadOnlySpan<char> digits = text[..length];
        text = text[length..];
        return digits.TrimStart('0');
    }
}
