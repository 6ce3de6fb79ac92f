using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>A yard with room for four visitors side by side.</summary>
public abstract class VisitTest : IDisposable
{
    private protected const string Door = "zone = [{ name = 'door', polygon = [[0, 0], [1, 0], [1, 1]] }]\n";

    private int lastId;

    private protected Yard Yard { get; } = new() { Side = 256 };

    public void Dispose() => Yard.Close();

    private protected Visitor Person(string? zone = null) => Newcomer(Classes.Person, zone, place: 0);

    private protected Visitor Car(string? zone = null) => Newcomer(Classes.Vehicle, zone, place: 1);

    private protected Visitor Cat() => Newcomer(Classes.Animal, zone: null, place: 2);

    private protected Visitor Flake() => Newcomer(name: null, zone: null, place: 3);

    private protected Visitor Stranger() => Flake() with { IsEvident = true };

    /// <summary>They move for two seconds, and leave.</summary>
    private protected void Pass(params Visitor[] visitors)
    {
        Yard.See(visitors);
        Yard.Watch(2);
        Yard.See();
    }

    private protected void AssertSaved(params string[] visits) => Assert.Equal(visits, Yard.Visits.Select(visit =>
        $"{string.Join('+', visit.Classes)}{(visit.Confirmed ? "" : "?")} {string.Join(',', visit.Events)}"));

    /// <summary>Ends every visit first.</summary>
    private protected void AssertTold(params string[] notices)
    {
        Yard.Service.SetArmed(false, "the test");
        Yard.Wait(0);
        Yard.Service.SetArmed(true, "the test");
        Waiting.Until(() => Yard.Listener.Heard.Count(line => line == "armed True") > 1);
        Assert.Equal(notices, Yard.Listener.Visits.Select(notice =>
            $"{notice.Stage} {notice.Record.Visit} {string.Join('+', notice.Record.Classes)}"));
    }

    private Visitor Newcomer(string? name, string? zone, int place) => new(++lastId, zone, true) { Class = name, Place = place };
}
