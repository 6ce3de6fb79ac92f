using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary><c>[device]</c>: how other systems know this camera.</summary>
/// <param name="Links">Null if messages get none.</param>
internal sealed record DeviceSection(string Name, VisitLinks? Links)
{
    private const int LongestAddress = 200;

    public static DeviceSection Read(Section section, CameraInstance? instance, bool savesEvents)
    {
        string fallback = instance is null ? DeviceName.Default : DeviceName.DefaultFor(instance.Name);
        string? page = ReadPage(section);
        if (page is not null && !savesEvents)
            section.Warn("page_url", "has no effect while storage.save_events is false.");
        return new DeviceSection(
            Names.Read(section, taken: [], fallback),
            page is not null && savesEvents ? new VisitLinks(page, instance?.Name ?? ServiceConfiguration.MainCamera) : null);
    }

    // Every message carries it, so it must hold no secret. What follows a # is only the view that it was copied from.
    private static string? ReadPage(Section section)
    {
        if (section.String("page_url") is not { } text)
            return null;
        if (Uri.TryCreate(text.Trim(), UriKind.Absolute, out Uri? url)
            && url is { Scheme: "http" or "https", UserInfo: "", Query: "" }
            && url.GetLeftPart(UriPartial.Path).TrimEnd('/') is { Length: <= LongestAddress } page)
        {
            return page;
        }

        section.Reject("page_url", "must be the page's address, such as \"https://pi.local:8765\", without a login or a token, "
            + $"and of at most {LongestAddress} characters.");
        return null;
    }
}
