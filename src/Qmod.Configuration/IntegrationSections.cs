using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads the sections that connect qmod to other systems. Each is off until its main key is set.</summary>
internal static class IntegrationSections
{
    public static string ReadName(Section root) => Names.Read(root.Table("device"), taken: [], fallback: DeviceName.Default);

    /// <param name="name">The device's.</param>
    public static IEnumerable<IListenerSettings> Read(Section root, string name, FilterReader filters)
    {
        IListenerSettings?[] listeners =
        [
            MqttSection.Read(root.Table("mqtt"), name, filters),
            .. CommandsSection.Read(root.Table("commands"), name, filters),
            HttpSections.ReadWebhook(root.Table("webhook"), name, filters),
            HttpSections.ReadNtfy(root.Table("ntfy"), name, filters),
            HttpSections.ReadTelegram(root.Table("telegram"), name, filters),
            HttpSections.ReadHealthcheck(root.Table("healthcheck")),
            ReadMetrics(root.Table("prometheus"), name),
        ];
        return listeners.OfType<IListenerSettings>();
    }

    public static TimeSpan Timeout(this Section section) => section.Seconds("timeout", 0.1, 3600) ?? TimeSpan.FromSeconds(10);

    private static MetricsSettings? ReadMetrics(Section section, string device)
    {
        if (section.Path("file") is not { } file)
            return null;
        if (!file.EndsWith(".prom", StringComparison.Ordinal))
            section.Reject("file", "must end in .prom, or node_exporter will not read it.");
        return new MetricsSettings(file, device);
    }
}
