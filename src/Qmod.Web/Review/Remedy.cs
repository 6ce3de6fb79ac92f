using System.Drawing;
using System.Numerics;
using Qmod.Detection;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>A change of one setting that would have kept a false alarm from firing. Exactly one of the three is set.</summary>
internal sealed record Remedy(float[][]? IgnoredArea = null, double? MinObjectSize = null, double? Sensitivity = null)
{
    /// <summary>The next false alarm will be a little larger, stronger or off to one side.</summary>
    private const float Allowance = 1.2f, Margin = 0.03f;

    /// <summary>Beyond these, a remedy would blind the camera.</summary>
    private const double LargestArea = 0.5, LargestSize = 0.05, LeastSensitivity = 0.1;

    /// <summary>With less of an object's reach outside an ignored area, too little of it is left to alarm.</summary>
    private const float LeastShareOutside = 0.1f;

    /// <summary>The visits that it would have removed.</summary>
    public Tally Removed { get; } = new();

    /// <summary>Visits whose records do not say enough.</summary>
    public int Untried { get; set; }

    /// <summary>Those that are not in force already.</summary>
    public static IEnumerable<Remedy> For(VisitFacts visit, DetectorSettings settings)
    {
        if (visit.Events.Any(each => each.Reach.IsEmpty))
            yield break;
        RectangleF reach = visit.Events.Select(each => each.Reach).Aggregate(RectangleF.Union);
        (float left, float top) = (Snapped(reach.Left - Margin), Snapped(reach.Top - Margin));
        (float right, float bottom) = (Snapped(reach.Right + Margin), Snapped(reach.Bottom + Margin));
        if ((right - left) * (bottom - top) <= LargestArea && !settings.IgnoreAreas.Any(area => Covers(area, reach)))
            yield return new Remedy(IgnoredArea: [[left, top], [right, top], [right, bottom], [left, bottom]]);

        double size = TwoDigits(Allowance * visit.Events.Max(each => each.LargestArea));
        if (size > settings.MinimumObjectSize && size <= LargestSize)
            yield return new Remedy(MinObjectSize: size);

        // The baseline's threshold is on another statistic than the recorded one.
        if (settings.Mode == DetectionMode.Baseline || visit.Events.Any(each => each.PeakLogLambda is not > 0))
            yield break;
        double sensitivity = TwoDigits(ThresholdAt(1) / (Allowance * visit.Events.Max(each => each.PeakLogLambda!.Value)));
        if (sensitivity < settings.Sensitivity && sensitivity >= LeastSensitivity)
            yield return new Remedy(Sensitivity: sensitivity);
    }

    public bool CanJudge(EventFacts facts) => Sensitivity is null || facts.Reach.IsEmpty || facts.PeakLogLambda is not null;

    /// <summary>An input's event has no object, and always does.</summary>
    public bool WouldAlarm(EventFacts facts) => facts.Reach.IsEmpty || this switch
    {
        { IgnoredArea: [[var left, var top], _, [var right, var bottom], _] } =>
            ShareInside(facts.Reach, RectangleF.FromLTRB(left, top, right, bottom)) <= 1 - LeastShareOutside,
        { MinObjectSize: { } size } => facts.LargestArea >= size,
        _ => facts.PeakLogLambda >= ThresholdAt(Sensitivity!.Value),
    };

    /// <summary>What has no name is confirmed by its evidence, of which a lower sensitivity needs more.</summary>
    public bool WouldConfirm(EventFacts facts) => facts.IsConfirmed && WouldAlarm(facts)
        && (Sensitivity is not { } sensitivity || facts.IsNamed || facts.Reach.IsEmpty
            || facts.PeakLogLambda >= Visitor.ConfirmingFactor * ThresholdAt(sensitivity));

    private static double ThresholdAt(double sensitivity) => DetectorSettings.DefaultThreshold(DetectionMode.Fast) / sensitivity;

    private static float ShareInside(RectangleF reach, RectangleF area)
    {
        RectangleF inside = RectangleF.Intersect(reach, area);
        return inside.Width * inside.Height / (reach.Width * reach.Height);
    }

    /// <summary>Judged just within the corners, since an outline does not contain all of its own edge.</summary>
    private static bool Covers(Polygon area, RectangleF reach)
    {
        reach.Inflate(-reach.Width / 100, -reach.Height / 100);
        return area.Contains(new Vector2(reach.Left, reach.Top)) && area.Contains(new Vector2(reach.Right, reach.Top))
            && area.Contains(new Vector2(reach.Left, reach.Bottom)) && area.Contains(new Vector2(reach.Right, reach.Bottom));
    }

    /// <summary>A strip that is left along the picture's edge would still alarm.</summary>
    private static float Snapped(float share) => share < Margin ? 0 : share > 1 - Margin ? 1 : MathF.Round(share, 3);

    private static double TwoDigits(double value) =>
        value > 0 ? Math.Round(value, Math.Clamp(1 - (int)Math.Floor(Math.Log10(value)), 0, 15)) : 0;
}
