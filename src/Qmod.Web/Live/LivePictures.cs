using System.Net;
using System.Text;
using Microsoft.AspNetCore.Http;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>Sends a camera's picture, once or as MJPEG.</summary>
internal sealed class LivePictures
{
    private const int MostStreams = 16;
    private const string Boundary = "frame";

    /// <summary>Home Assistant waits 10 s for a picture, and as long for the next bytes of a stream.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private int streams;

    public static async Task SendStill(HttpContext context, ServedCamera camera)
    {
        if (await Next(context, camera) is { } picture)
            await context.Response.Send(picture, "image/jpeg");
    }

    /// <summary>It ends when the camera is lost, so that no client takes an old picture for a live one.</summary>
    /// <param name="isAllowed">Asked at each frame, so that a withdrawn token ends its streams.</param>
    public async Task SendStream(HttpContext context, ServedCamera camera, Func<bool> isAllowed)
    {
        HttpResponse response = context.Response;
        try
        {
            if (Interlocked.Increment(ref streams) > MostStreams)
                throw new WebProblem(HttpStatusCode.ServiceUnavailable, $"There are {MostStreams} streams already.");
            while (await Next(context, camera) is { } picture && isAllowed())
            {
                if (!response.HasStarted)
                    response.ContentType = $"multipart/x-mixed-replace; boundary={Boundary}";
                string heading = $"--{Boundary}\r\nContent-Type: image/jpeg\r\nContent-Length: {picture.Length}\r\n\r\n";

                // A viewer that has stopped reading gives up its place.
                using CancellationTokenSource limit = new(Patience);
                foreach (byte[] part in (byte[][])[Encoding.ASCII.GetBytes(heading), picture, [.. "\r\n"u8]])
                    await response.Body.WriteAsync(part, limit.Token);
            }
        }
        finally
        {
            Interlocked.Decrement(ref streams);
        }
    }

    /// <returns>Null if there is none. The refusal has no body, which Home Assistant would take for the picture.</returns>
    private static async Task<byte[]?> Next(HttpContext context, ServedCamera camera)
    {
        try
        {
            context.RequestAborted.ThrowIfCancellationRequested();
            return await camera.Picture.Next().WaitAsync(Patience, context.RequestAborted);
        }
        catch (Exception exception) when (exception is ControlException or TimeoutException or OperationCanceledException)
        {
            if (!context.Response.HasStarted)
                context.Response.StatusCode = (int)HttpStatusCode.ServiceUnavailable;
            return null;
        }
    }
}
