using System.Globalization;
using System.Net.Http.Headers;
using Qmod.Service;

namespace Qmod.Integrations;

/// <summary>The <c>[telegram]</c> section. The target's address is the bot's, with its token.</summary>
public sealed record TelegramSettings(string Device, HttpTarget Target, AlertRules Rules, string Chat, bool SendVideo = false)
    : AlertSettings(Device, Target, Rules)
{
    /// <summary>The most that a bot may upload.</summary>
    internal const long LargestVideo = 50_000_000;

    private const int LongestCaption = 1024;

    /// <summary>A group that becomes a supergroup gets a new number, which the first refusal names.</summary>
    private volatile string? movedTo;

    public override NoticeKinds Wanted => base.Wanted | (SendVideo ? NoticeKinds.VisitVideos : NoticeKinds.None);

    internal override Refusal? Send(Alert alert, Attempt attempt) => alert.Picture.IsEmpty
        ? Call("sendMessage", form => form.Add(Words(alert.Text, alert.Link), "\"text\""), attempt)
        : Call("sendPhoto",
            form => Attach(form, Words(alert.Text, alert.Link), alert.PictureContent(), "photo", "best.jpg"), attempt);

    internal override Refusal? Probe(Attempt attempt) => Call("getChat", _ => { }, attempt);

    /// <summary>It rings no phone, as the visit has had its alert.</summary>
    internal Refusal? Upload(string path, string caption, Attempt attempt) => Call("sendVideo", form =>
    {
        form.Add(new StringContent("true"), "\"disable_notification\"");
        form.Add(new StringContent("true"), "\"supports_streaming\"");
        FileStream file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        StreamContent video = new(file) { Headers = { ContentType = new MediaTypeHeaderValue("video/mp4") } };
        Attach(form, Words(caption), video, "video", "visit.mp4");
    }, attempt);

    // No parse_mode is given, so names stay plain text. So does the link: a button's address would have to suit Telegram.
    private StringContent Words(string text, string? link = null)
    {
        (text, string ending) = ($"{Device}: {text}", link is null ? "" : $"\n{link}");
        int room = LongestCaption - ending.Length;
        return new StringContent((text.Length > room ? $"{text[..(room - 1)]}…" : text) + ending);
    }

    private static void Attach(MultipartFormDataContent form, HttpContent caption, HttpContent file, string field, string name)
    {
        form.Add(caption, "\"caption\"");
        file.Headers.ContentDisposition = new("form-data") { Name = $"\"{field}\"", FileName = $"\"{name}\"" };
        form.Add(file);
    }

    private Refusal? Call(string method, Action<MultipartFormDataContent> fill, Attempt attempt, bool mayFollow = true)
    {
        Uri bot = Target.Url.Reveal();
        MultipartFormDataContent form = new() { { new StringContent(movedTo ?? Chat), "\"chat_id\"" } };
        fill(form);
        if (Target.Send(new(HttpMethod.Post, $"{bot.AbsoluteUri}/{method}") { Content = form }, attempt) is not { } refusal)
            return null;
        if (mayFollow && refusal.Field<long>("parameters", "migrate_to_chat_id") is not 0 and long chat)
        {
            movedTo = chat.ToString(CultureInfo.InvariantCulture);
            return Call(method, fill, attempt, mayFollow: false);
        }

        string key = bot.Segments[^1].Split(':')[^1];
        return refusal with
        {
            Problem = refusal.Field<string>("description") is { } words
                ? $"{refusal.Problem} It says: {Quoted(words.Replace(key, "…"))}."
                : refusal.Problem,
            Wait = refusal.Field<int>("parameters", "retry_after") is > 0 and int seconds
                ? TimeSpan.FromSeconds(seconds)
                : refusal.Wait,
        };
    }
}
