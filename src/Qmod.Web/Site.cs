using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>Answers each request of the page. Its own files are open to all, as they hold nothing of the device.</summary>
public sealed class Site(Device device, Gatekeeper gatekeeper)
{
    private const int LiveQuality = 80;
    private const string Policy = "default-src 'self'; img-src 'self' data:; object-src 'none'; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'";

    private readonly EventIndex events = new();
    private readonly AreaFile areas = new(device);

    public async Task Answer(HttpContext context)
    {
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Referrer-Policy"] = "same-origin";
        try
        {
            gatekeeper.CheckOrigin(context.Request);
            await Route(context);
        }
        catch (Exception exception) when (!response.HasStarted)
        {
            response.StatusCode = exception switch
            {
                WebProblem problem => (int)problem.Status,
                BadHttpRequestException refused => refused.StatusCode,
                ConfigurationException => (int)HttpStatusCode.UnprocessableContent,
                ControlException => (int)HttpStatusCode.ServiceUnavailable,
                _ => (int)HttpStatusCode.InternalServerError,
            };
            ErrorReply reply = new(Failure.Describe(exception), NeedsPassword: gatekeeper.Token is null);
            await response.SendJson(reply, WebJson.Default.ErrorReply);
        }
    }

    private static async Task<T> Read<T>(HttpRequest request, JsonTypeInfo<T> type)
    {
        try
        {
            return await JsonSerializer.DeserializeAsync(request.Body, type) ?? throw new JsonException();
        }
        catch (JsonException)
        {
            throw new WebProblem(HttpStatusCode.BadRequest, "The request is not understood. Load the page again.");
        }
    }

    private static long? Number(string? text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number) ? number : null;

    private static EventQuery QueryOf(IQueryCollection query)
    {
        DateOnly? day = DateOnly.TryParse(query["day"], CultureInfo.InvariantCulture, out DateOnly named) ? named : null;
        string? Word(string key) => query[key] is [{ Length: > 0 } word] ? word : null;
        return new EventQuery(Number(query["before"]), day, Word("zone"), Word("kind"));
    }

    private async Task Route(HttpContext context)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        string[] path = (request.Path.Value ?? "").Split('/')[1..];
        switch (request.Method, path)
        {
            case ("GET", [""]):
                bool isAdmitted = gatekeeper.TryToken(context) || gatekeeper.IsSignedIn(request);
                response.StatusCode = (int)(isAdmitted ? HttpStatusCode.OK : HttpStatusCode.Unauthorized);
                await response.SendAsset("index.html")!;
                return;
            case ("GET", [string name]) when response.SendAsset(name) is { } sending:
                await sending;
                return;
            case ("POST", ["api", "sign-in"]):
                gatekeeper.SignIn(context, (await Read(request, WebJson.Default.SignInRequest)).Password);
                response.StatusCode = (int)HttpStatusCode.NoContent;
                return;
        }

        if (!gatekeeper.IsSignedIn(request))
        {
            throw new WebProblem(
                HttpStatusCode.Unauthorized, gatekeeper.Token is null ? "Sign in." : "Open the link that qmod web printed.");
        }

        await ((request.Method, path) switch
        {
            ("GET", ["api", "status"]) => SendStatus(response, new ControlRequest(ControlAction.Status)),
            ("GET", ["api", "live.jpg"]) => response.Send(
                Responses.Jpeg(device.Service.TakeSnapshot(ControlAction.LivePicture).View, LiveQuality), "image/jpeg"),
            ("POST", ["api", "arm"]) => SendStatus(response, await Read(request, WebJson.Default.ArmRequest) switch
            {
                { Armed: true } => new ControlRequest(ControlAction.Arm),
                { Seconds: 0 } => new ControlRequest(ControlAction.Disarm),
                var pause => new ControlRequest(ControlAction.DisarmFor, Seconds: pause.Seconds),
            }),
            ("GET", ["api", "events"]) => response.SendJson(
                events.Find(device.StorageDirectory, device.FindTimeZone(), QueryOf(request.Query)), WebJson.Default.EventPage),
            ("GET", ["events", string number, string name]) when Number(number) is { } sequence =>
                EventMedia.Send(context, device.StorageDirectory, sequence, name),
            ("GET", ["api", "areas"]) => response.SendJson(areas.Read(), WebJson.Default.AreaSet),
            ("POST", ["api", "areas"]) =>
                response.SendJson(areas.Save(await Read(request, WebJson.Default.AreaSet)), WebJson.Default.SaveReply),
            _ => throw new WebProblem(HttpStatusCode.NotFound, "There is no such page."),
        });
    }

    private Task SendStatus(HttpResponse response, ControlRequest request) =>
        response.Send(Encoding.UTF8.GetBytes(device.Service.Send(request).ToJson()), "application/json");
}
