using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[prometheus]</c> section.</summary>
public sealed record MetricsSettings(string File, string Device) : IListenerSettings
{
    public string Name => "prometheus";

    public NoticeKinds Wanted => NoticeKinds.Status;

    public IServiceListener Start(IServiceControl service) => new MetricsListener(File, Device, service);
}
