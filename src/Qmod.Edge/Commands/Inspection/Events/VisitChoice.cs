using System.CommandLine;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>The argument and the options that name one visit.</summary>
internal sealed class VisitChoice
{
    private readonly EventLocation location;
    private readonly Argument<string> which = new("VISIT")
    {
        Description = "A visit's number, or last for the last that was confirmed.",
    };

    public VisitChoice(Command command)
    {
        command.Arguments.Add(which);
        location = new EventLocation(command);
    }

    public CameraVisit Find(ParseResult parsed) => parsed.GetRequiredValue(which) is not "last" and var number
        ? CameraVisit.Find(location.FindOnly(parsed), number)
        : CameraVisit.Last(location.FindAll(parsed));

    /// <summary>The words that name it to a further command.</summary>
    public string Words(ParseResult parsed, CameraVisit visit) => visit.Place.IsOneOfSeveral || location.NamesCamera(parsed)
        ? $"{visit.Number} --camera {visit.Place.Camera}"
        : $"{visit.Number}";
}
