using Qmod.Capture;
using Qmod.Detection;
using Qmod.Evaluation;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>What <c>qmod detect</c> has been asked to do, whether with one recording or with many.</summary>
internal sealed record DetectJob(
    DetectorSettings Settings, VisitSettings Visits, RecordingOptions Reading, ResultFolder Folder, TextWriter Output,
    TextWriter Error)
{
    public bool AsJson { get; init; }

    public bool IsTimed { get; init; }

    /// <summary>Null for the usual one in the folder.</summary>
    public string? ReportPath { get; init; }

    public ProcessUsage? Usage => IsTimed ? ProcessUsage.SoFar : null;

    public string ClaimReport() => ReportPath ?? Path.Combine(Folder.Claim(), ResultFolder.ReportName);

    public DetectionPrinter PrinterOn(ProgressLine progress) =>
        new(line => progress.Print(Output, line), AsJson, Settings.Zones);
}
