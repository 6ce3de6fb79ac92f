using System.Globalization;
using System.Net.Http.Headers;
using Qmod.Service;

namespace Qmod.Integrations;

/// <param name="Picture">A JPEG, or empty.</param>
public sealed record Alert(string Device, string Text, ReadOnlyMemory<byte> Picture)
{
    public HttpContent PictureContent() =>
        new ReadOnlyMemoryContent(Picture) { Headers = { ContentType = new MediaTypeHeaderValue("image/jpeg") } };
}

/// <summary>What the sections for alerts on a phone have in common.</summary>
/// <param name="Cooldown">The least time between two alerts of visits, and between two of faults.</param>
public sealed record AlertRules(TimeSpan Cooldown, bool SendPicture, bool SendFaults, VisitFilter Filter);

public abstract record AlertSettings(string Device, HttpTarget Target, AlertRules Rules) : IListenerSettings
{
    public string Name => Target.Section;

    /// <summary>The status comes every few seconds, which is when a deferred alert is looked at.</summary>
    public NoticeKinds Wanted =>
        NoticeKinds.Visits | NoticeKinds.Status | (Rules.SendFaults ? NoticeKinds.Faults : NoticeKinds.None);

    public VisitFilter Filter => Rules.Filter;

    public bool WaitsForPicture => Rules.SendPicture;

    public IServiceListener Start(IServiceControl service) => new AlertListener(this, service);

    public abstract HttpRequestMessage Request(Alert alert);
}

/// <summary>The <c>[ntfy]</c> section. The target's address is the topic's.</summary>
public sealed record NtfySettings(string Device, HttpTarget Target, AlertRules Rules, int Priority)
    : AlertSettings(Device, Target, Rules)
{
    // ntfy takes these as headers too, but only a query carries any letter safely.
    public override HttpRequestMessage Request(Alert alert)
    {
        Uri topic = Target.Url.Reveal();
        string query = $"title={Uri.EscapeDataString(alert.Device)}&priority={Priority.ToString(CultureInfo.InvariantCulture)}"
            + (alert.Picture.IsEmpty ? "" : $"&filename=best.jpg&message={Uri.EscapeDataString(alert.Text)}");
        string address = $"{topic.GetLeftPart(UriPartial.Path).TrimEnd('/')}{(topic.Query.Length > 1 ? $"{topic.Query}&" : "?")}";
        return new HttpRequestMessage(HttpMethod.Post, address + query)
        {
            Content = alert.Picture.IsEmpty ? new StringContent(alert.Text) : alert.PictureContent(),
        };
    }
}

/// <summary>The <c>[telegram]</c> section. The target's address is the bot's, with its token.</summary>
public sealed record TelegramSettings(string Device, HttpTarget Target, AlertRules Rules, string Chat)
    : AlertSettings(Device, Target, Rules)
{
    // No parse_mode is given, so names stay plain text.
    public override HttpRequestMessage Request(Alert alert)
    {
        const int LongestCaption = 1024;
        string text = $"{alert.Device}: {alert.Text}";
        text = text.Length > LongestCaption ? $"{text[..(LongestCaption - 1)]}…" : text;
        MultipartFormDataContent form = new()
        {
            { new StringContent(Chat), "\"chat_id\"" },
            { new StringContent(text), alert.Picture.IsEmpty ? "\"text\"" : "\"caption\"" },
        };
        if (!alert.Picture.IsEmpty)
        {
            HttpContent photo = alert.PictureContent();
            photo.Headers.ContentDisposition = new("form-data") { Name = "\"photo\"", FileName = "\"best.jpg\"" };
            form.Add(photo);
        }

        string method = alert.Picture.IsEmpty ? "sendMessage" : "sendPhoto";
        return new HttpRequestMessage(HttpMethod.Post, $"{Target.Url.Reveal().AbsoluteUri}/{method}") { Content = form };
    }
}
