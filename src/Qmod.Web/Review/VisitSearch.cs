using System.Net;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Web;

/// <param name="Next">What to pass as "before" for the next page; null if this is the last.</param>
/// <param name="Zones">Those to choose from.</param>
/// <param name="Zone">The chosen one, by the name that it has now.</param>
/// <param name="Problems">Of each camera whose visits are missing.</param>
internal sealed record VisitPage(
    IReadOnlyList<VisitSummary> Visits, string? Next, IReadOnlyList<string> Zones, string? Zone, IReadOnlyList<string> Problems);

/// <summary>One walk through the visits of all cameras, from the newest. It blocks on the disks.</summary>
internal sealed class VisitSearch(IReadOnlyList<ServedCamera> cameras, VisitQuery query)
{
    private const int PageSize = 60;

    private readonly List<string> problems = [];
    private readonly List<Detection.Zone> zones = [];

    /// <param name="before">Where each camera's walk goes on, as in "main:42,garden:7". Numbers hold whatever clocks did.</param>
    public VisitPage Page(string? before)
    {
        Dictionary<string, long> limits = ParseLimits(before);
        bool IsOlder(Found each) => each.Visit.Number < limits.GetValueOrDefault(each.Camera.Name, long.MaxValue);
        Found[] found = [.. Walk((each, matches) => IsOlder(each) && matches(each.Visit)).Take(PageSize + 1)];
        List<VisitSummary> visits = [];
        foreach ((ServedCamera camera, VisitFacts visit) in found.Take(PageSize))
        {
            limits[camera.Name] = visit.Number;
            if (visit.Read(camera.Visits.Store) is { } stored)
                visits.Add(VisitSummary.Of(camera, stored));
        }

        string? next = found.Length > PageSize ? string.Join(',', limits.Select(each => $"{each.Key}:{each.Value}")) : null;
        string? zone = query.Zone is null ? null : ZoneNames.Current(zones, query.Zone);
        return new VisitPage(visits, next, [.. zones.Select(each => each.Name).Distinct()], zone, problems);
    }

    /// <summary>The matching visits on either side of one, which need not match itself, each as "camera/number".</summary>
    public (string? Newer, string? Older) Neighbours(ServedCamera camera, long number)
    {
        bool IsIt(Found each) => each.Camera == camera && each.Visit.Number == number;
        (Found? newer, bool isPassed) = (null, false);
        foreach (Found found in Walk((each, matches) => IsIt(each) || matches(each.Visit)))
        {
            if (isPassed)
                return (newer?.Key, found.Key);
            isPassed = IsIt(found);
            newer = isPassed ? newer : found;
        }

        return (isPassed ? newer?.Key : null, null);
    }

    private static Dictionary<string, long> ParseLimits(string? before)
    {
        Dictionary<string, long> limits = [];
        foreach (string limit in (before ?? "").Split(',', StringSplitOptions.RemoveEmptyEntries))
        {
            if (limit.Split(':') is not [string name, string text] || !long.TryParse(text, out long number))
                throw new WebProblem(HttpStatusCode.BadRequest, "before must be what the last page gave as next.");
            limits[name] = number;
        }

        return limits;
    }

    /// <param name="isWanted">Given the query's own test for that visit's camera.</param>
    private IEnumerable<Found> Walk(Func<Found, Func<VisitFacts, bool>, bool> isWanted)
    {
        IEnumerable<Found> Of(ServedCamera camera)
        {
            zones.AddRange(camera.Source.Configuration.Detection.Zones);
            Func<VisitFacts, bool> matches = query.For(camera.Source.Configuration);
            foreach (VisitFacts visit in camera.Visits.NewestFirst())
            {
                if (new Found(camera, visit) is var found && isWanted(found, matches))
                    yield return found;
            }
        }

        List<IEnumerator<Found>> heads = [.. cameras.Where(camera => query.Camera is null || camera.Name == query.Camera)
            .Select(camera => Of(camera).GetEnumerator()).Where(Advance)];
        while (heads.MaxBy(head => head.Current.Visit.Start.Ticks) is { } newest)
        {
            yield return newest.Current;
            if (!Advance(newest))
                heads.Remove(newest);
        }
    }

    /// <summary>A store that cannot be read hides no other's visits.</summary>
    private bool Advance(IEnumerator<Found> head)
    {
        try
        {
            return head.MoveNext();
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ConfigurationException)
        {
            problems.Add($"Some visits cannot be read. {exception.Message}");
            return false;
        }
    }

    private sealed record Found(ServedCamera Camera, VisitFacts Visit)
    {
        public string Key => $"{Camera.Name}/{Visit.Number}";
    }
}
