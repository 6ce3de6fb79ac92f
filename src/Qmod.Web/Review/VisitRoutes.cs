using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>Writes a visit's files and records as a zip.</summary>
public delegate void VisitPacker(Stream destination, StoredVisit visit);

/// <summary>Answers the requests under /api/visits.</summary>
internal sealed class VisitRoutes(CameraSet cameras, VisitPacker pack)
{
    /// <returns>Null if there is no such request.</returns>
    public Task? Answer(HttpContext context, string[] path)
    {
        (HttpRequest request, HttpResponse response) = (context.Request, context.Response);
        Task Send<T>(Func<T> work, JsonTypeInfo<T> type)
            where T : class => response.SendJson(OwnThread.Run(work), type);
        VisitSearch list = new(cameras.All, VisitQuery.Of(request.Query));
        if (path is not [string camera, string number, .. var action])
        {
            string? before = request.Query["before"];
            return (request.Method, path) is ("GET", []) ? Send(() => list.Page(before), WebJson.Default.VisitPage) : null;
        }

        ChosenVisit Visit() => new(cameras.Find(camera), Requests.Number(number));
        async Task Mark()
        {
            MarkRequest wanted = await request.ReadJson(WebJson.Default.MarkRequest);
            await Send(() => Visit().Mark(wanted), WebJson.Default.VisitSummary);
        }

        return (request.Method, action) switch
        {
            ("GET", []) => Send(() => Visit().Details(list), WebJson.Default.VisitDetails),
            ("GET", ["remedies"]) => Send(() => Visit().Remedies(), WebJson.Default.RemedyReport),
            ("GET", ["files.zip"]) => OwnThread.Run(() => SendZip(context, Visit().Stored)),
            ("POST", ["marks"]) => Mark(),
            ("POST", ["delete"]) => Send(() => Visit().Delete(), WebJson.Default.VisitSummary),
            _ => null,
        };
    }

    private void SendZip(HttpContext context, StoredVisit visit)
    {
        context.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        context.Response.ContentType = "application/zip";
        pack(context.Response.Body, visit);
    }
}
