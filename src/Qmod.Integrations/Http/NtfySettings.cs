using System.Globalization;
using System.Text.Json.Nodes;

namespace Qmod.Integrations;

/// <summary>The <c>[ntfy]</c> section. The target's address is the topic's.</summary>
public sealed record NtfySettings(string Device, HttpTarget Target, AlertRules Rules, int Priority)
    : AlertSettings(Device, Target, Rules)
{
    private const int DailyLimitReached = 42908, FreeMessages = 250, LongestTopic = 64;

    /// <summary>The server has pages of these names.</summary>
    private static readonly string[] Reserved =
        ["account", "app", "docs", "file", "login", "metrics", "settings", "signup", "static", "v1"];

    /// <summary>The public server's, for those who have no account.</summary>
    internal override int? DailyLimit =>
        Target.Url.Reveal().Host == "ntfy.sh" && Target.Headers.Reveal().Count == 0 ? FreeMessages : null;

    public static bool IsTopic(string name) => name.Length is > 0 and <= LongestTopic && !Reserved.Contains(name)
        && name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_');

    // ntfy takes these as headers too, but only a query carries any letter safely. A repeat replaces the message with its sid.
    internal override Refusal? Send(Alert alert, Attempt attempt)
    {
        Uri topic = Target.Url.Reveal();
        string query = $"title={Uri.EscapeDataString(Device)}&priority={Priority.ToString(CultureInfo.InvariantCulture)}"
            + (alert.Picture.IsEmpty ? "" : $"&filename=best.jpg&message={Uri.EscapeDataString(alert.Text)}")
            + (alert.Link is null ? "" : $"&click={Uri.EscapeDataString(alert.Link)}")
            + $"&sid={alert.Id}";
        string address = $"{topic.GetLeftPart(UriPartial.Path).TrimEnd('/')}{(topic.Query.Length > 1 ? $"{topic.Query}&" : "?")}";
        HttpContent content = alert.Picture.IsEmpty ? new StringContent(alert.Text) : alert.PictureContent();
        Refusal? refusal = Target.Send(new HttpRequestMessage(HttpMethod.Post, address + query) { Content = content }, attempt);
        if (refusal?.Field<int>("code") == DailyLimitReached)
        {
            return refusal with
            {
                Problem = "its limit of messages for the day is reached, and alerts wait until midnight UTC. Raise "
                    + "ntfy.cooldown, set ntfy.classes or ntfy.zones, or use an account or a server of your own.",
                Wait = TimeSpan.FromMinutes(10),
            };
        }

        return refusal?.Field<string>("error") is { } words
            ? refusal with { Problem = $"{refusal.Problem} It says: {Quoted(words)}." }
            : refusal;
    }

    // There is no such priority, so the server refuses this before it publishes or counts anything.
    internal override Refusal? Probe(Attempt attempt)
    {
        Uri topic = Target.Url.Reveal();
        string address = $"{topic.GetLeftPart(UriPartial.Path).TrimEnd('/')}?x-priority=probe&{topic.Query.TrimStart('?')}";
        return Target.Send(new HttpRequestMessage(HttpMethod.Post, address.TrimEnd('&')), attempt);
    }

    internal override int? AskCountOfToday(Attempt attempt)
    {
        JsonObject? account = null;
        Target.Send(new(HttpMethod.Get, new Uri(Target.Url.Reveal(), "/v1/account")), attempt, answer => account = answer);
        return account.Field<int?>("stats", "messages");
    }
}
