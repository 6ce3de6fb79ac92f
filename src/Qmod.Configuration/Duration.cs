using System.Globalization;

namespace Qmod.Configuration;

public static class Duration
{
    /// <summary>Reads such as <c>90s</c>, <c>1.5h</c>, <c>1h30m</c> or <c>7d</c>.</summary>
    /// <returns>Seconds; null if it is none.</returns>
    public static double? Parse(ReadOnlySpan<char> text)
    {
        double? seconds = null;
        while (text.IndexOfAny("smhd") is > 0 and int end
            && double.TryParse(text[..end], NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out double count)
            && double.IsFinite(count))
        {
            seconds = (seconds ?? 0) + count * text[end] switch { 's' => 1, 'm' => 60, 'h' => 3600, _ => 86400 };
            text = text[(end + 1)..];
        }

        return text.IsEmpty ? seconds : null;
    }
}
