using System.Text;
using Qmod.Integrations;

namespace Qmod.Configuration;

/// <summary>Reads <c>[webhook]</c>.</summary>
internal static class WebhookSection
{
    public static WebhookSettings? Read(Section section, string device)
    {
        Uri? url = ReadUrl(section);
        Dictionary<string, string> headers = ReadHeaders(section);
        string? caFile = section.ExistingFile("ca_file");
        bool picture = section.Boolean("picture") ?? false;
        TimeSpan timeout = section.Timeout();
        if (url is null)
            return null;
        if (url.UserInfo.Length > 0)
        {
            string pair = Uri.UnescapeDataString(url.UserInfo.Contains(':') ? url.UserInfo : $"{url.UserInfo}:");
            headers.TryAdd("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(pair))}");
        }

        return new WebhookSettings(device, new(url), new(headers), caFile, picture, timeout);
    }

    private static Uri? ReadUrl(Section section)
    {
        if (section.String("url") is not { } text)
            return null;
        if (Uri.TryCreate(text.Trim(), UriKind.Absolute, out Uri? url) && url.Scheme is "http" or "https")
            return url;
        section.Reject("url", "must be an address that starts with http:// or https://.");
        return null;
    }

    private static Dictionary<string, string> ReadHeaders(Section section)
    {
        Dictionary<string, string> headers = new(StringComparer.OrdinalIgnoreCase);
        using HttpRequestMessage trial = new();
        foreach (string line in section.Strings("headers") ?? [])
        {
            bool usable = line.All(letter => letter is >= ' ' and <= '~')
                && line.Split(':', 2, StringSplitOptions.TrimEntries) is [string name, string value]
                && trial.Headers.TryAddWithoutValidation(name, value)
                && headers.TryAdd(name, value);
            if (!usable)
                section.Reject("headers", "must list each once, in ASCII, such as [\"X-Key: abc\"], and no Content- header.");
        }

        return headers;
    }
}
