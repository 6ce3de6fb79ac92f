using Qmod.Detection;
using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads the sections that connect qmod to other systems. Each is off until its main key is set.</summary>
internal static class IntegrationSections
{
    public static IEnumerable<IListenerSettings> Read(Section root, IReadOnlyList<Zone> zones)
    {
        Section device = root.Table("device");
        string name = Names.Read(device, taken: [], fallback: DeviceName.Default);
        IListenerSettings?[] listeners =
        [
            MqttSection.Read(root.Table("mqtt"), name, zones),
            .. CommandsSection.Read(root.Table("commands"), name, zones),
            HttpSections.ReadWebhook(root.Table("webhook"), name, zones),
            HttpSections.ReadNtfy(root.Table("ntfy"), name, zones),
            HttpSections.ReadTelegram(root.Table("telegram"), name, zones),
            ReadMetrics(root.Table("prometheus")),
        ];
        return listeners.OfType<IListenerSettings>();
    }

    /// <returns>Null for no limit, which an empty list means too.</returns>
    public static IReadOnlyList<string>? OnlyZones(this Section section, IReadOnlyList<Zone> zones) =>
        section.OneOrMoreStrings("zones") is [_, ..] names
            ? [.. names.Select(name => Names.Find(section, "zones", name, "zone", zones.Select(zone => zone.Name)))]
            : null;

    public static TimeSpan Timeout(this Section section) => section.Seconds("timeout", 0.1, 3600) ?? TimeSpan.FromSeconds(10);

    private static MetricsSettings? ReadMetrics(Section section)
    {
        if (section.Path("file") is not { } file)
            return null;
        if (!file.EndsWith(".prom", StringComparison.Ordinal))
            section.Reject("file", "must end in .prom, or node_exporter will not read it.");
        return new MetricsSettings(file);
    }
}
