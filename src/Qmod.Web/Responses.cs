using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;
using Qmod.Vision;

namespace Qmod.Web;

internal static class Responses
{
    public static Task Send(this HttpResponse response, byte[] body, string? type = null)
    {
        (response.ContentType, response.ContentLength) = (type ?? response.ContentType, body.Length);
        return response.Body.WriteAsync(body).AsTask();
    }

    public static Task SendJson<T>(this HttpResponse response, T value, JsonTypeInfo<T> type) =>
        response.Send(JsonSerializer.SerializeToUtf8Bytes(value, type), "application/json");

    public static async Task SendJson<T>(this HttpResponse response, Task<T> value, JsonTypeInfo<T> type)
        where T : class => await response.SendJson(await value, type);

    /// <summary>One of the page's own files, which are part of the binary.</summary>
    /// <returns>Null if there is none of that name.</returns>
    public static Task? SendAsset(this HttpResponse response, string name)
    {
        using Stream? asset = name.Length == 0 ? null : typeof(Responses).Assembly.GetManifestResourceStream(name);
        if (asset is null)
            return null;
        byte[] bytes = new byte[asset.Length];
        asset.ReadExactly(bytes);
        string type = Path.GetExtension(name) switch { ".js" => "javascript", ".css" => "css", _ => "html" };
        return response.Send(bytes, $"text/{type}; charset=utf-8");
    }

    public static byte[] Jpeg(in FrameView frame, int quality)
    {
        using MemoryStream stream = new();
        Imaging.Jpeg.Write(stream, frame, quality);
        return stream.ToArray();
    }
}
