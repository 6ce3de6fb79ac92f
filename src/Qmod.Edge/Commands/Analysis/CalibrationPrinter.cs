using System.Text.Json;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>What <c>qmod calibrate</c> prints, for people or as JSON.</summary>
internal sealed class CalibrationPrinter
{
    private const int PeaksShown = 3;
    private const double FarExtrapolation = 100;

    private readonly Calibrator calibrator;
    private readonly DetectorSettings settings;
    private readonly TimeSpan interval, footage;
    private readonly Peak[] highest;
    private readonly Recommendation advice;
    private readonly double sensitivity;
    private readonly int alarmsNow;

    public CalibrationPrinter(Calibrator calibrator, DetectorSettings settings, TimeSpan interval)
    {
        (this.calibrator, this.settings, this.interval, footage) = (calibrator, settings, interval, calibrator.Log.Duration);
        IReadOnlyList<Peak> peaks = calibrator.Log.Peaks;
        double usual = DetectorSettings.DefaultThreshold(settings.Mode);
        advice = Recommendation.For(peaks.Select(peak => peak.Value), footage, interval, usual);
        sensitivity = advice.Sensitivity(usual);
        highest = [.. peaks.OrderByDescending(peak => peak.Value).Take(PeaksShown)];
        alarmsNow = peaks.Count(peak => peak.Value >= settings.Threshold);
    }

    public void Write(TextWriter output, bool asJson)
    {
        foreach (string line in asJson ? [Json()] : Lines())
            output.WriteLine(Text.OneLine(line));
    }

    private static string InWords(TimeSpan span) => span.TotalSeconds switch
    {
        < 120 => $"{span.TotalSeconds:0.#} seconds",
        < 7200 => $"{span.TotalMinutes:0.#} minutes",
        < 172_800 => $"{span.TotalHours:0.#} hours",
        _ => $"{span.TotalDays:0.#} days",
    };

    private IEnumerable<string> Lines()
    {
        yield return $"Watched {InWords(footage)} ({calibrator.Frames} frames). "
            + $"Peaks of the statistic: {calibrator.Log.Peaks.Count}.";
        if (calibrator.SawBlindCamera)
            yield return "The camera was covered or frozen for a part, which was left out.";
        if (highest.Length > 0)
            yield return "The highest follow. Check that no real object caused them.";
        foreach (Peak peak in highest)
            yield return $"  {peak.Value,8:G4} at {peak.Time.TotalSeconds:F1} s of {peak.Source}";
        yield return $"False alarms in this footage at the present threshold of {settings.Threshold:G4}: {alarmsNow}.";
        yield return "";
        yield return $"For one false alarm in {InWords(interval)}, use a threshold of {advice.Threshold:G4}:";
        yield return "";
        yield return "  [detection]";
        if (settings.Mode != DetectionMode.Fast)
            yield return $"  mode = \"{settings.Mode.Key()}\"";
        yield return $"  sensitivity = {sensitivity:0.###############}";
        yield return "";
        // The rule of three: after no events in a time, their rate is under three in that time, with 95% confidence.
        TimeSpan shown = footage / (3 + calibrator.Log.Peaks.Count(peak => peak.Value >= advice.Threshold));
        yield return advice.Basis switch
        {
            Basis.Lowest => "The peaks are far below this. It is the lowest threshold that calibration can vouch for.",
            Basis.Counted => "No extrapolation: the footage was long enough to count false alarms at this rate.",
            Basis.Extrapolated when advice.Extrapolation <= 1 =>
                "The footage is longer than that, but has few such peaks, so the threshold comes from a fit.",
            Basis.Extrapolated =>
                $"Extrapolated to {advice.Extrapolation:0.#} times the footage's length, "
                + $"and {advice.Threshold / highest[0].Value:0.0#} times its highest peak.",
            _ => "There are too few peaks to extrapolate from, so this is the default or a margin over them. "
                + $"The footage shows only that false alarms are rarer than about one in {InWords(shown)}.",
        };
        if (advice.Range is var (low, high))
            yield return $"Chance alone puts the threshold anywhere from {low:G4} to {high:G4}.";
        if (advice is { Basis: Basis.Extrapolated, Extrapolation: > FarExtrapolation })
            yield return $"That is far, so take it as a first guess. {InWords(interval / 10)} of footage would be firmer.";
        yield return "It holds only for weather and light like those in the footage.";
    }

    private string Json() => JsonLine.Of("calibration", json =>
    {
        json.WriteString("mode", settings.Mode.Key());
        json.WriteRounded("threshold", advice.Threshold, 6);
        json.WriteNumber("sensitivity", sensitivity);
        json.WriteString("basis", JsonNamingPolicy.SnakeCaseLower.ConvertName(advice.Basis.ToString()));
        json.WriteRounded("extrapolation", advice.Extrapolation);
        json.WriteRounded("threshold_low", advice.Range?.Low, 6);
        json.WriteRounded("threshold_high", advice.Range?.High, 6);
        json.WriteRounded("interval_seconds", interval.TotalSeconds);
        json.WriteRounded("footage_seconds", footage.TotalSeconds);
        json.WriteNumber("frames", calibrator.Frames);
        json.WriteNumber("peaks", calibrator.Log.Peaks.Count);
        json.WriteNumber("alarms_as_configured", alarmsNow);
        json.WriteObjects("highest", highest, peak =>
        {
            json.WriteRounded("value", peak.Value);
            json.WriteString("source", peak.Source);
            json.WriteRounded("time", peak.Time.TotalSeconds);
        });
    });
}
