using System.Net;

namespace Qmod.Integrations;

/// <summary>Takes visits' videos to Telegram. It has a courier of its own, so that no alert waits for an upload.</summary>
/// <param name="settings">The present ones.</param>
internal sealed class VideoRoute(Func<TelegramSettings> settings) : IRoute
{
    private static readonly TimeSpan LongestUpload = TimeSpan.FromMinutes(10);

    private static readonly Refusal TooLarge =
        new("a video is over Telegram's 50 MB. Lower video.size.", Reach.None) { Status = HttpStatusCode.RequestEntityTooLarge };

    public HttpTarget Target => settings().Target;

    public Func<Attempt, Refusal?> Probe => settings().Probe;

    /// <summary>A visit's video waits for its alert.</summary>
    public Letter[] Pick(Letter[] waiting) => [.. waiting
        .Where(letter => letter.Kind == LetterKind.Video)
        .Where(video => !waiting.Any(each => each.Kind == LetterKind.Visit && each.Visit == video.Visit))
        .Take(1)];

    public Refusal? Send(Letter[] letters, bool withPicture, Attempt attempt)
    {
        (FileInfo file, string caption) = (new(letters[0].Text), $"Visit {letters[0].Visit} at {letters[0].Time:HH:mm:ss}");
        if (!file.Exists || !settings().SendVideo)
            return null;
        return file.Length > TelegramSettings.LargestVideo
            ? TooLarge
            : settings().Upload(file.FullName, caption, attempt with { Patience = LongestUpload });
    }

    public bool IsFinal(Refusal refusal) => refusal.RejectsContent;
}
