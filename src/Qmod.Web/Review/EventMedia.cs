using System.Net;
using System.Net.Http.Headers;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;
using Qmod.Imaging;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Web;

/// <summary>Sends the pictures and videos of events, and no other file.</summary>
internal static class EventMedia
{
    private const int ThumbnailWidth = 320, ThumbnailQuality = 75, LargestPicture = 32 << 20, CopyBuffer = 64 << 10;

    /// <param name="path">Of a file in an event's folder.</param>
    /// <returns>Null if it is not there.</returns>
    public static string? Link(ServedCamera camera, string? path) =>
        File.Exists(path) ? $"events/{camera.Name}/{string.Join('/', path.Split('/')[^2..])}" : null;

    public static async Task Send(HttpContext context, string directory, long sequence, string name)
    {
        await using FileStream file = Open(directory, sequence, name);
        HttpResponse response = context.Response;
        bool isSmall = context.Request.Query.ContainsKey("small") && name.EndsWith(".jpg", StringComparison.Ordinal);
        response.ContentType =
            Path.GetExtension(name) switch { ".jpg" => "image/jpeg", ".png" => "image/png", _ => "video/mp4" };
        response.Headers.CacheControl = "private, no-cache";
        response.Headers.ETag = $"\"{File.GetLastWriteTimeUtc(file.SafeFileHandle).Ticks:x}-{file.Length:x}\"";
        if (context.Request.Headers.IfNoneMatch == response.Headers.ETag)
            response.StatusCode = (int)HttpStatusCode.NotModified;
        else if (isSmall && Thumbnail(file) is { } small)
            await response.Send(small);
        else
            await SendRange(context, file);
    }

    private static FileStream Open(string directory, long sequence, string name)
    {
        // qmod writes no links, and under sudo one could lead to a private file.
        StoredEvent? stored = EventReader.Read(directory, sequence);
        return stored is not null && name != EventLayout.Record && stored.Record.FileNames().Contains(name)
            && new DirectoryInfo(stored.Folder).LinkTarget is null
            && new FileInfo(Path.Combine(stored.Folder, name)) is { Exists: true, LinkTarget: null, Length: > 0 } found
                ? found.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
                : throw new WebProblem(HttpStatusCode.NotFound, "There is no such picture or video.");
    }

    private static byte[]? Thumbnail(FileStream file)
    {
        if (file.Length > LargestPicture)
            return null;
        byte[] bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        JpegDecoder decoder = new(ThumbnailWidth);
        return decoder.TryDecode(bytes, out FrameView frame) ? Responses.Jpeg(frame, ThumbnailQuality) : null;
    }

    /// <summary>Phones play a video only from a server that sends ranges.</summary>
    private static Task SendRange(HttpContext context, FileStream file)
    {
        (HttpResponse response, long length) = (context.Response, file.Length);
        (long first, long last) = (0, length - 1);
        response.Headers.AcceptRanges = "bytes";
        if (RangeHeaderValue.TryParse(context.Request.Headers.Range, out RangeHeaderValue? asked) && asked.Ranges.Count == 1)
        {
            RangeItemHeaderValue range = asked.Ranges.First();
            first = range.From ?? Math.Max(0, length - range.To!.Value);
            last = range.From is null ? last : Math.Min(last, range.To ?? last);
            response.Headers.ContentRange = first > last ? $"bytes */{length}" : $"bytes {first}-{last}/{length}";
            response.StatusCode =
                (int)(first > last ? HttpStatusCode.RequestedRangeNotSatisfiable : HttpStatusCode.PartialContent);
            if (first > last)
                return Task.CompletedTask;
        }

        (file.Position, response.ContentLength) = (first, last - first + 1);
        return StreamCopyOperation.CopyToAsync(file, response.Body, response.ContentLength, CopyBuffer, context.RequestAborted);
    }
}
