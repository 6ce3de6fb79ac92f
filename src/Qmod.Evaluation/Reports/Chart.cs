using System.Net;
using System.Text;

namespace Qmod.Evaluation;

internal sealed record Series(string Name, string Colour, IReadOnlyList<(double X, double Y)> Points, bool Dashed = false);

/// <summary>A line chart as SVG, with both axes starting at or below zero.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel, int Width, int Height)
{
    public const string Red = "#c62828", Blue = "#1565c0", Orange = "#e08a00", Green = "#2e7d32", Grey = "#555";

    private const string GridColour = "#e6e6e6";
    private const int Left = 62, Right = 18, Top = 34, Bottom = 44;

    /// <summary>Those with a name are listed in the legend.</summary>
    public IReadOnlyList<Series> Lines { get; init; } = [];

    /// <summary>Places on the x axis to rule.</summary>
    public IReadOnlyList<double> Marks { get; init; } = [];

    /// <summary>Charts side by side, as one picture.</summary>
    public static string ToSvg(params IReadOnlyList<Chart> charts)
    {
        int width = charts.Sum(chart => chart.Width), height = charts.Max(chart => chart.Height), left = 0;
        StringBuilder svg = new($"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {width} {height}"
              role="img" font-family="sans-serif" font-size="12">
            <title>{WebUtility.HtmlEncode(string.Join("; ", charts.Select(chart => chart.Title)))}</title>
            <rect width="{width}" height="{height}" fill="#fff"/>

            """);
        foreach (Chart chart in charts)
        {
            svg.AppendJoin('\n', [$"""<g transform="translate({left})">""", .. chart.Elements(), "</g>\n"]);
            left += chart.Width;
        }

        return svg.Append("</svg>\n").ToString();
    }

    private static string Label(double x, double y, string anchor, string text, string attributes = "") =>
        $"""<text x="{x:0.#}" y="{y:0.#}" text-anchor="{anchor}" {attributes}>{WebUtility.HtmlEncode(text)}</text>""";

    private static string Line(IEnumerable<(double X, double Y)> points, string colour, double width, bool dashed = false) =>
        $"""<polyline fill="none" stroke="{colour}" stroke-width="{width}" stroke-linejoin="round" """
        + (dashed ? """stroke-dasharray="6 4" """ : "")
        + $"""points="{string.Join(' ', points.Select(point => $"{point.X:0.#},{point.Y:0.#}"))}"/>""";

    private static IEnumerable<(double X, double Y)> Finite(Series series) =>
        series.Points.Where(point => double.IsFinite(point.X) && double.IsFinite(point.Y));

    private IEnumerable<string> Elements()
    {
        (double X, double Y)[] points = [.. Lines.SelectMany(Finite)];
        Axis x = Axis.Covering(points.Select(point => point.X), Left, Width - Right, pixelsPerTick: 70);
        Axis y = Axis.Covering(points.Select(point => point.Y), Height - Bottom, Top, pixelsPerTick: 32);
        yield return Label(Left, 20, "start", Title, """font-weight="bold" font-size="14" """);
        yield return Label((x.From + x.To) / 2, Height - 8, "middle", XLabel);
        yield return Label(-(y.From + y.To) / 2, 14, "middle", YLabel, """transform="rotate(-90)" """);
        foreach (double tick in x.Ticks)
        {
            yield return Line([(x[tick], y.From), (x[tick], y.To)], GridColour, 1);
            yield return Label(x[tick], y.From + 16, "middle", $"{tick:G9}");
        }

        foreach (double tick in y.Ticks)
        {
            yield return Line([(x.From, y[tick]), (x.To, y[tick])], GridColour, 1);
            yield return Label(x.From - 6, y[tick] + 4, "end", $"{tick:G6}");
        }

        foreach (double mark in Marks)
            yield return Line([(x[mark], y.From), (x[mark], y.To)], Orange, 1);
        foreach (Series series in Lines)
            yield return Line(Finite(series).Select(point => (x[point.X], y[point.Y])), series.Colour, 1.7, series.Dashed);

        double row = Top + 14;
        foreach (Series series in Lines.Where(series => series.Name.Length > 0))
        {
            yield return Line([(x.To - 32, row - 4), (x.To - 8, row - 4)], series.Colour, 2, series.Dashed)
                + Label(x.To - 38, row, "end", series.Name, """stroke="#fff" stroke-width="3" paint-order="stroke" """);
            row += 16;
        }
    }

    /// <summary>Maps whole steps from <paramref name="First"/> to <paramref name="Last"/> onto pixels.</summary>
    private sealed record Axis(int First, int Last, double Step, double From, double To)
    {
        public IEnumerable<double> Ticks => Enumerable.Range(First, Last - First + 1).Select(index => index * Step);

        public double this[double value] => From + (To - From) * (value / Step - First) / (Last - First);

        public static Axis Covering(IEnumerable<double> values, double from, double to, int pixelsPerTick)
        {
            double[] all = [0, .. values];
            double low = all.Min(), high = all.Max() - low > 1e-12 ? all.Max() : low + 1;
            double rough = (high - low) * pixelsPerTick / Math.Abs(to - from);
            double decade = Math.Pow(10, Math.Floor(Math.Log10(rough)));
            double step = decade * (rough / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
            return new Axis((int)Math.Floor(low / step), (int)Math.Ceiling(high / step), step, from, to);
        }
    }
}
