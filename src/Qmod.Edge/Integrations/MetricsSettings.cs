using Qmod.Edge.Configuration;
using Qmod.Edge.Service;

namespace Qmod.Edge.Integrations;

/// <summary>The <c>[prometheus]</c> section.</summary>
internal sealed record MetricsSettings(string File) : IListenerSettings
{
    public static MetricsSettings? Read(Section section)
    {
        if (section.Path("file") is not { } file)
            return null;
        if (!file.EndsWith(".prom", StringComparison.Ordinal))
            section.Reject("file", "must end in .prom, or node_exporter will not read it.");
        return new MetricsSettings(file);
    }

    public IServiceListener Start(IServiceControl service) => new MetricsListener(File, service);
}
