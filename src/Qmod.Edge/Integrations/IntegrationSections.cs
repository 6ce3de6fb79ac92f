using Qmod.Edge.Configuration;
using Qmod.Edge.Integrations.Mqtt;
using Qmod.Edge.Service;

namespace Qmod.Edge.Integrations;

/// <summary>Reads the sections that connect qmod to other systems. Each is off until its main key is set.</summary>
internal static class IntegrationSections
{
    public static IEnumerable<IListenerSettings> Read(Section root)
    {
        Section device = root.Table("device");
        string name = Names.Read(device, taken: [], fallback: DeviceName.Default);
        IListenerSettings?[] listeners =
        [
            MqttSettings.Read(root.Table("mqtt"), name),
            CommandSettings.Read(root.Table("commands"), name),
            WebhookSettings.Read(root.Table("webhook"), name),
            MetricsSettings.Read(root.Table("prometheus")),
        ];
        return listeners.OfType<IListenerSettings>();
    }

    /// <summary>The path of a file that is read at each use, so that it can be renewed without a reload.</summary>
    public static string? ExistingFile(this Section section, string key)
    {
        string? path = section.Path(key);
        if (path is not null && !File.Exists(path))
            section.Reject(key, $"names {path}, which is missing or in a folder that this user cannot open.");
        return path;
    }

    public static TimeSpan Timeout(this Section section) => section.Seconds("timeout", 0.1, 3600) ?? TimeSpan.FromSeconds(10);
}
