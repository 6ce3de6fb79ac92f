using System.Text;
using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration;

/// <summary>Reads <c>[webhook]</c>, <c>[ntfy]</c>, <c>[telegram]</c> and <c>[healthcheck]</c>.</summary>
internal static class HttpSections
{
    private const string TelegramUrl = "https://api.telegram.org";

    public static WebhookSettings? ReadWebhook(Section section, DeviceSection device, FilterReader filters)
    {
        HttpTarget? target = ReadTarget(section, "webhook", ["url", "headers"], ReadUrl(section), ReadHeaders(section));
        (bool picture, VisitFilter filter) = (section.Boolean("picture") ?? false, filters.Read(section));
        return target is null ? null : new WebhookSettings(device.Name, target, picture, filter) { Links = device.Links };
    }

    public static NtfySettings? ReadNtfy(Section section, DeviceSection device, FilterReader filters)
    {
        Uri? url = ReadUrl(section);
        string? topic = url?.AbsolutePath.TrimEnd('/').Split('/')[^1];
        if (topic is "" || (section.Has("token") && !section.Has("url")))
            section.Reject("url", "must be the topic's whole address, such as \"https://ntfy.sh/a-name-nobody-guesses\".");
        else if (topic is not null && !NtfySettings.IsTopic(topic))
            section.Reject("url", "must end in a topic of up to 64 ASCII letters, digits, - and _, and not one of ntfy's pages.");
        Dictionary<string, string> headers =
            ReadToken(section) is { } token ? new() { ["Authorization"] = $"Bearer {token}" } : [];
        HttpTarget? target = ReadTarget(section, "ntfy", ["url", "token"], url, headers);
        (AlertRules rules, int priority) = (ReadRules(section, filters), section.Integer("priority", 1, 5) ?? 4);
        return target is null ? null : new NtfySettings(device.Name, target, rules, priority) { Links = device.Links };
    }

    public static TelegramSettings? ReadTelegram(Section section, DeviceSection device, FilterReader filters)
    {
        string? token = ReadToken(section);
        string? chat = section.Value("chat_id") is long number ? $"{number}" : section.String("chat_id")?.Trim();
        if (token is null ? chat is not null : token.Split(':') is not [[_, ..] bot, [_, ..]] || !bot.All(char.IsAsciiDigit))
            section.Reject("token", "must be the bot's token as BotFather gave it: a number, a colon and a key.");
        if (token is not null && chat is null or "")
            section.Reject("chat_id", "is missing. Give the number of the chat that the bot is to write to.");
        string server = ReadUrl(section)?.GetLeftPart(UriPartial.Path).TrimEnd('/') ?? TelegramUrl;
        HttpTarget? target =
            ReadTarget(section, "telegram", ["token", "chat_id"], token is null ? null : new Uri($"{server}/bot{token}"), []);
        (AlertRules rules, bool video) = (ReadRules(section, filters), section.Boolean("video") ?? false);
        return target is null
            ? null
            : new TelegramSettings(device.Name, target, rules, chat ?? "", video) { Links = device.Links };
    }

    public static HealthcheckSettings? ReadHealthcheck(Section section)
    {
        HttpTarget? target = ReadTarget(section, "healthcheck", ["url"], ReadUrl(section), []);
        TimeSpan interval = section.Seconds("interval", 5, 86400) ?? TimeSpan.FromSeconds(50);
        return target is null ? null : new HealthcheckSettings(target, interval);
    }

    private static AlertRules ReadRules(Section section, FilterReader filters) => new(
        section.Seconds("cooldown", 0, 86400) ?? TimeSpan.FromMinutes(1), section.Boolean("picture") ?? true,
        section.Boolean("faults") ?? true, filters.Read(section));

    private static string? ReadToken(Section section)
    {
        if (section.String("token")?.Trim() is not { } token)
            return null;
        if (token.Length > 0 && token.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '_' or '-' or ':'))
            return token;
        section.Reject("token", "must be letters, digits, _, - and : alone. Copy it again.");
        return null;
    }

    /// <param name="suspects">The keys to check when the server refuses.</param>
    private static HttpTarget? ReadTarget(
        Section section, string name, string[] suspects, Uri? url, Dictionary<string, string> headers)
    {
        (string? caFile, TimeSpan timeout) = (section.ExistingFile("ca_file"), section.Timeout());
        if (url is null)
            return null;
        if (url.UserInfo.Length > 0)
        {
            string pair = Uri.UnescapeDataString(url.UserInfo.Contains(':') ? url.UserInfo : $"{url.UserInfo}:");
            headers.TryAdd("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(pair))}");
        }

        string advice = string.Join(" and ", suspects.Select(key => $"{name}.{key}"));
        return new HttpTarget(name, advice, new(url), new(headers), caFile, timeout);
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
