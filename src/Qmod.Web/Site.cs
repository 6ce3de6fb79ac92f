using System.Net;
using Microsoft.AspNetCore.Http;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <summary>Answers each request of the page. Its own files are open to all, as they hold nothing of the device.</summary>
public sealed class Site
{
    private const string Policy = "default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'";

    private readonly Gatekeeper gatekeeper;
    private readonly CameraSet cameras;
    private readonly Controls controls;
    private readonly VisitRoutes visits;
    private readonly LivePictures pictures = new();

    /// <param name="listCameras">Called again every few seconds while the page is in use.</param>
    public Site(Func<IReadOnlyList<BoardCamera>> listCameras, Gatekeeper gatekeeper, VisitPacker pack)
    {
        (this.gatekeeper, cameras) = (gatekeeper, new CameraSet(listCameras));
        (controls, visits) = (new Controls(cameras), new VisitRoutes(cameras, pack));
    }

    /// <summary>Starts to read the stores, so that the first search is quick. That search reports any that fails.</summary>
    public void ReadAhead()
    {
        foreach (ServedCamera camera in cameras.All)
            _ = OwnThread.Run(() => camera.Visits.ReadAhead());
    }

    public async Task Answer(HttpContext context)
    {
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy = Policy;
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        response.Headers["Referrer-Policy"] = "same-origin";
        try
        {
            string[] path = (context.Request.Path.Value ?? "").Split('/')[1..];
            await ((path is ["look", .. var rest] ? AnswerProgram(context, rest) : AnswerBrowser(context, path))
                ?? throw new WebProblem(HttpStatusCode.NotFound, "There is no such page."));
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

    /// <summary>No cookie counts here, so another site gains nothing by asking, and any host name will do.</summary>
    private Task? AnswerProgram(HttpContext context, string[] path)
    {
        if (!gatekeeper.MayLook(context.Request))
        {
            context.Response.Headers.WWWAuthenticate = "Basic realm=\"qmod\"";
            throw new WebProblem(HttpStatusCode.Unauthorized, "Give the token that the page shows under More.");
        }

        return (context.Request.Method, path) switch
        {
            ("GET", [string camera, "still.jpg"]) => LivePictures.SendStill(context, cameras.Find(camera)),
            ("GET", [string camera, "stream.mjpg"]) =>
                pictures.SendStream(context, cameras.Find(camera), () => gatekeeper.MayLook(context.Request)),
            _ => null,
        };
    }

    private Task? AnswerBrowser(HttpContext context, string[] path)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        gatekeeper.CheckOrigin(request);
        switch (request.Method, path)
        {
            case ("GET", [""]):
                response.StatusCode = (int)(gatekeeper.Welcome(context) ? HttpStatusCode.OK : HttpStatusCode.Unauthorized);
                return response.SendAsset("index.html");
            case ("GET", [string name]) when response.SendAsset(name) is { } sending:
                return sending;
            case ("POST", ["api", "sign-in"]):
                return SignIn(context);
        }

        return gatekeeper.IsSignedIn(request)
            ? AnswerOwner(context, path)
            : throw new WebProblem(
                HttpStatusCode.Unauthorized, gatekeeper.Token is null ? "Sign in." : "Open the link that qmod web printed.");
    }

    private Task? AnswerOwner(HttpContext context, string[] path)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        return (request.Method, path) switch
        {
            ("GET", ["api", "status"]) => response.SendJson(controls.States(), WebJson.Default.CameraStateArray),
            ("GET", ["api", "live.jpg"]) => LivePictures.SendStill(context, cameras.Find(request.Query["camera"])),
            ("POST", ["api", "arm"]) => Arm(context),
            (_, ["api", "visits", .. var rest]) => visits.Answer(context, rest),
            ("GET", ["events", string camera, string number, string name]) =>
                EventMedia.Send(context, cameras.Find(camera).Source.StoreDirectory, Requests.Number(number), name),
            ("GET", ["api", "zones", string camera]) =>
                response.SendJson(new AreaFile(cameras.Find(camera).Source).Read(), WebJson.Default.Draft),
            ("POST", ["api", "zones", string camera]) => SaveZones(context, cameras.Find(camera)),
            ("GET", ["api", "look-token"]) => SendLookToken(response),
            ("POST", ["api", "look-token"]) => ReplaceLookToken(context),
            ("POST", ["api", "sign-out"]) => OwnThread.Run(() => gatekeeper.SignOut(context)),
            _ => null,
        };
    }

    private async Task SignIn(HttpContext context)
    {
        await gatekeeper.SignIn(context, (await context.Request.ReadJson(WebJson.Default.SignInRequest)).Password);
        context.Response.StatusCode = (int)HttpStatusCode.NoContent;
    }

    private async Task Arm(HttpContext context) => await context.Response.SendJson(
        controls.Arm(await context.Request.ReadJson(WebJson.Default.ArmRequest)), WebJson.Default.CameraStateArray);

    private async Task SaveZones(HttpContext context, ServedCamera camera)
    {
        SaveRequest wanted = await context.Request.ReadJson(WebJson.Default.SaveRequest);
        SaveReply reply = await OwnThread.Run(() => new AreaFile(camera.Source).Save(wanted));
        cameras.Refresh();
        await context.Response.SendJson(reply, WebJson.Default.SaveReply);
    }

    private Task SendLookToken(HttpResponse response) => response.SendJson(
        new LookTokenReply(gatekeeper.Keys.LookToken, gatekeeper.Keys.IsLasting), WebJson.Default.LookTokenReply);

    private async Task ReplaceLookToken(HttpContext context)
    {
        gatekeeper.Keys.ReplaceLookToken((await context.Request.ReadJson(WebJson.Default.LookTokenRequest)).Wanted);
        await SendLookToken(context.Response);
    }
}
