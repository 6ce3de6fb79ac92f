using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Prints findings as they are made, because trying a camera can take seconds.</summary>
internal sealed class FindingPrinter(TextWriter output, bool asJson)
{
    private readonly List<string> texts = [];
    private int warnings, problems;
    private string? headed;

    /// <summary>The one of several cameras that the next findings are about; null for the board.</summary>
    public string? Camera { get; set; }

    /// <summary>All findings so far, as they are printed for people.</summary>
    public string Transcript => string.Join('\n', texts);

    public void Print(IEnumerable<Finding> findings)
    {
        foreach (Finding finding in findings)
        {
            warnings += finding.Severity == Severity.Warning ? 1 : 0;
            problems += finding.Severity == Severity.Problem ? 1 : 0;
            texts.Add((Camera == headed ? "" : $"\n{Camera ?? "All cameras"}:\n") + ToText(finding));
            headed = Camera;
            output.WriteLine(asJson ? ToJson(finding) : texts[^1]);
        }
    }

    /// <returns>The exit status.</returns>
    public int Close()
    {
        static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

        output.WriteLine(asJson
            ? JsonLine.Of("summary", json =>
            {
                json.WriteNumber("problems", problems);
                json.WriteNumber("warnings", warnings);
            })
            : $"\n{Count(problems, "problem")}, {Count(warnings, "warning")}.");
        return problems > 0 ? CommandLine.Failed : CommandLine.Done;
    }

    private static string ToText(Finding finding)
    {
        string severity = finding.Severity == Severity.Ok ? "ok" : finding.Severity.ToString().ToUpperInvariant();
        IEnumerable<string> more = finding.Remedy is null ? finding.Details : finding.Details.Append($"-> {finding.Remedy}");
        string[] lines = [$"{severity,-9}{finding.Topic,-12}{finding.Message}", .. more.Select(line => $"{"",21}{line}")];
        return string.Join('\n', lines.Select(Text.OneLine));
    }

    private string ToJson(Finding finding) => JsonLine.Of("check", json =>
    {
        json.WriteString("camera_name", Camera);
        json.WriteString("topic", finding.Topic);
        json.WriteString("status", finding.Severity.ToString().ToLowerInvariant());
        json.WriteString("message", finding.Message);
        json.WriteString("remedy", finding.Remedy);
        json.WriteStartArray("details");
        foreach (string detail in finding.Details)
            json.WriteStringValue(detail);
        json.WriteEndArray();
    });
}
