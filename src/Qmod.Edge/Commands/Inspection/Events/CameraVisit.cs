using System.Globalization;
using Qmod.Storage;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>A saved visit, and whose it is.</summary>
internal sealed record CameraVisit(EventPlace Place, StoredVisit Stored)
{
    public long Number => Stored.Record.Visit;

    /// <summary>Earliest first. Each list keeps its own order, whatever its clock said.</summary>
    public static IEnumerable<CameraVisit> Merge(IEnumerable<CameraVisit>[] lists)
    {
        List<IEnumerator<CameraVisit>> heads = [.. lists.Select(list => list.GetEnumerator()).Where(head => head.MoveNext())];
        while (heads.MinBy(head => head.Current.Stored.Record.Start) is { } earliest)
        {
            yield return earliest.Current;
            if (!earliest.MoveNext())
                heads.Remove(earliest);
        }
    }

    /// <summary>The latest confirmed one of any of the places.</summary>
    public static CameraVisit Last(IReadOnlyList<EventPlace> places) => places
        .SelectMany(place => VisitReader.Newest(place.Directory, 1, visit => visit.Record.Confirmed)
            .Select(visit => new CameraVisit(place, visit)))
        .MaxBy(visit => visit.Stored.Record.Start)
        ?? throw new CommandFailedException($"There are no confirmed visits in {DirectoriesOf(places)}.");

    /// <param name="which">As it was typed.</param>
    public static CameraVisit Find(EventPlace place, string which)
    {
        if (!long.TryParse(which, NumberStyles.None, CultureInfo.InvariantCulture, out long number))
            throw new UsageException($"'{which}' is not a visit. Give its number, or last.");
        return new CameraVisit(place, VisitReader.Find(place.Directory, number) ?? throw new CommandFailedException(
            $"There is no visit {number} in {place.Directory}. 'qmod visits' lists those that there are."));
    }

    public static string DirectoriesOf(IEnumerable<EventPlace> places) =>
        string.Join(", ", places.Select(place => place.Directory));
}
