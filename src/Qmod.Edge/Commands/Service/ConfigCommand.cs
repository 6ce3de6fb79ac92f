using System.CommandLine;
using System.Text;
using System.Text.Json;
using Qmod.Configuration;
using Qmod.Detection;
using Qmod.Integrations;
using Qmod.Outputs;
using Qmod.Service;

namespace Qmod.Edge.Commands;

internal static class ConfigCommand
{
    public static Command Create()
    {
        Option<bool> json = CommonOptions.Json();
        Command check =
            new("check", "Check each camera's configuration without touching hardware. Exits with 2 if one is wrong.");
        CameraChoice cameras = new(check);
        check.Options.Add(json);
        check.SetAction(parsed =>
            cameras.Read(parsed).Max(camera => Check(camera, parsed.GetValue(json), parsed.InvocationConfiguration)));
        check.WithExamples(
            "qmod config check", "qmod config check --config ./qmod.toml", "qmod config check && sudo systemctl reload qmod");
        return new Command("config", "Work with the configuration file.") { check }.WithExamples("qmod config check");
    }

    private static int Check(BoardCamera camera, bool json, InvocationConfiguration console)
    {
        ServiceConfiguration? configuration = null;
        IReadOnlyList<ConfigurationProblem> problems = [];
        try
        {
            configuration = ConfigurationLoader.LoadOrFind(camera.NamedFile);
        }
        catch (ConfigurationException exception)
        {
            problems = exception.Problems;
        }

        IReadOnlyList<ConfigurationProblem> warnings = configuration?.Warnings ?? [];
        if (json)
        {
            console.Output.WriteLine(ToJson(camera.File, problems, warnings));
        }
        else
        {
            foreach (ConfigurationProblem problem in problems)
                console.Error.WriteLine(problem);
            foreach (ConfigurationProblem warning in warnings)
                console.Error.WriteLine($"warning: {warning}");
            foreach (string line in configuration is null ? [] : Summarise(configuration))
                console.Output.WriteLine(Text.OneLine(line));
        }

        return problems.Count == 0 ? CommandLine.Done : CommandLine.WrongUsage;
    }

    private static IEnumerable<string> Summarise(ServiceConfiguration configuration)
    {
        yield return configuration.File is { } file
            ? $"{file} is valid."
            : "There is no configuration file, so the defaults apply.";
        yield return $"  camera     {configuration.Camera.DisplayName}";
        DetectorSettings detection = configuration.Detection;
        yield return $"  detection  sensitivity {detection.Sensitivity}, {detection.WorkingWidth} wide";
        yield return $"  classifier {(configuration.Visits.Classifies ? "on" : "off")}";
        yield return $"  events     {(configuration.Storage.SaveEvents ? configuration.Storage.Directory : "not saved")}";
        if (configuration.Copy is { } copy)
            yield return $"  copy       to {copy.Remote}, as set up in {copy.ConfigFile}";
        foreach (Zone zone in detection.Zones)
            yield return $"  zone       {string.Join(", ", ZoneConditions.Lines(zone).Prepend(zone.Name))}";
        foreach (OutputSettings output in configuration.Outputs)
        {
            OutputRule? rule = configuration.OutputRules.FirstOrDefault(each => each.Line == output.Line);
            string zone = rule?.Filter.Zones is { } zones ? $" in {string.Join(", ", zones)}" : "";
            yield return $"  output     {output.Name}: {output.Role.ToString().ToLowerInvariant()}{zone}, "
                + $"{output.Line}, active {(output.ActiveLow ? "low" : "high")}";
            if (rule?.Filter.Hours is { } hours)
                yield return $"             {Describe(hours, configuration.TimeZone, "in its hours", "out of its hours")}";
            if (rule?.Filter is { Classes: not null } or { Confirmed: true })
                yield return $"             only for {Describe(rule.Filter)}";
            if (rule?.ConfirmedBy is { } sensor)
                yield return $"             only when {sensor} agrees";
        }

        foreach (SensorSettings sensor in configuration.Sensors)
            yield return $"  input      {sensor.Name}: {sensor.Input.Line}{(sensor.Triggers ? ", starts events" : "")}";
        if (configuration is { Video: { } video, Storage.SaveEvents: true })
        {
            yield return $"  video      from {video.Before.TotalSeconds} s before to {video.After.TotalSeconds} s after"
                + (video.Source is null ? "" : $", copied from {video.Source.DisplayName}")
                + (video.HasSound ? ", with sound" : "")
                + (video.IsRequired ? "" : ", if ffmpeg is installed");
        }

        foreach (IListenerSettings listener in configuration.Listeners)
        {
            string where = listener is ITestable target ? $" at {target.Destination}" : "";
            string limit =
                listener.Filter is { Classes: not null } or { Confirmed: true } ? $", for {Describe(listener.Filter)}" : "";
            yield return $"  tells      {listener.Name}{where}{limit}";
        }

        if (configuration.Arm.Hours is { } schedule)
            yield return $"  schedule   {Describe(schedule, configuration.TimeZone, "armed", "disarmed")}";
        if (configuration.Arm.Input is { } input)
            yield return $"  arm input  {input.Line}, armed when {(input.ActiveLow ? "low" : "high")}";
    }

    private static string Describe(VisitFilter filter) =>
        $"{(filter.Confirmed == true ? "confirmed " : "")}visitors"
        + (filter.Classes is { } classes ? $": {string.Join(" or ", classes)}" : "");

    private static string Describe(Schedule schedule, TimeZoneInfo zone, string inside, string outside)
    {
        Stretch now = schedule.At(DateTimeOffset.UtcNow, zone);
        string until = now.Until is { } change ? $"until {change.In(zone):ddd HH:mm zzz}" : "for over a week";
        return $"{(now.Holds ? inside : outside)} now, {until}";
    }

    private static string ToJson(
        string? file, IReadOnlyList<ConfigurationProblem> problems, IReadOnlyList<ConfigurationProblem> warnings)
    {
        using MemoryStream bytes = new();
        using (Utf8JsonWriter json = new(bytes))
        {
            json.WriteStartObject();
            json.WriteString("file", file);
            json.WriteBoolean("valid", problems.Count == 0);
            WriteProblems(json, "problems", problems);
            WriteProblems(json, "warnings", warnings);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private static void WriteProblems(Utf8JsonWriter json, string name, IReadOnlyList<ConfigurationProblem> problems)
    {
        json.WriteStartArray(name);
        foreach (ConfigurationProblem problem in problems)
        {
            json.WriteStartObject();
            json.WriteNumber("line", problem.Line);
            json.WriteString("message", problem.Message);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
