using System.Globalization;
using System.Net;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Microsoft.AspNetCore.Http;

namespace Qmod.Web;

internal static class Requests
{
    public static async Task<T> ReadJson<T>(this HttpRequest request, JsonTypeInfo<T> type)
        where T : class
    {
        using MemoryStream body = new();
        await request.Body.CopyToAsync(body);
        try
        {
            return JsonSerializer.Deserialize(body.ToArray(), type) ?? throw new JsonException();
        }
        catch (JsonException exception)
        {
            string where = exception.Path is ['$', '.', .. var field] ? $" at {field}" : "";
            throw new WebProblem(HttpStatusCode.BadRequest, $"The request is not understood{where}. Load the page again.");
        }
    }

    /// <summary>Of an event or a visit, from a link.</summary>
    public static long Number(string text) =>
        long.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out long number)
            ? number
            : throw new WebProblem(HttpStatusCode.BadRequest, "The link is damaged: it should hold a number.");
}
