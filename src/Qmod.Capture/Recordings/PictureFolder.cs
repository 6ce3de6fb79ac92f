namespace Qmod.Capture;

public static class PictureFolder
{
    private static readonly string[] Extensions = [".png", ".jpg", ".jpeg", ".bmp"];

    /// <summary>A folder's pictures in natural order, 2 before 10. Hidden files, such as macOS leaves, are left out.</summary>
    /// <exception cref="CaptureException">The folder cannot be listed.</exception>
    public static IReadOnlyList<string> List(string folder)
    {
        try
        {
            return [.. Directory.EnumerateFiles(folder).Where(IsPicture).Order(Comparer<string>.Create(CompareNaturally))];
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new CaptureException($"{folder}: cannot be listed: {error.Message}", error);
        }
    }

    internal static int CompareNaturally(string left, string right)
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

    private static bool IsPicture(string path) =>
        !Path.GetFileName(path).StartsWith('.') && Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    private static ReadOnlySpan<char> TakeNumber(scoped ref ReadOnlySpan<char> text)
    {
        int length = text.IndexOfAnyExceptInRange('0', '9') is >= 0 and int end ? end : text.Length;
        ReadOnlySpan<char> digits = text[..length];
        text = text[length..];
        return digits.TrimStart('0');
    }
}
