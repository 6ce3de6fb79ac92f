using Qmod.Tests;

namespace Qmod.Storage.Tests;

/// <summary>Two stores whose quotas are larger than their disk.</summary>
public sealed class SharedDiskTests : IDisposable
{
    private const int DiskEvents = 100, FloorEvents = 10;

    private readonly ScratchDirectory scratch = new(inMemory: true);
    private readonly SteppedClock clock = new();
    private readonly EventStore front, back;

    public SharedDiskTests() => (front, back) = (Open("front"), Open("back"));

    public void Dispose()
    {
        front.Dispose();
        back.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void TheLargerGivesWayUntilTheyAreAboutAlike()
    {
        SaveIn(front, 100);
        Assert.InRange(Count("front"), 85, DiskEvents - FloorEvents);
        SaveIn(back, 150);

        // Headrooms of a twentieth tell two stores apart once they differ by twenty times what is saved between tidyings.
        Assert.InRange(Count("back") - Count("front"), -20, 20);
        Assert.InRange(Count("back") + Count("front"), 85, DiskEvents - FloorEvents);
    }

    [Fact]
    public void ABusyCameraTakesNothingFromAQuietOne()
    {
        SaveIn(back, 20);
        SaveIn(front, 100);
        Assert.Equal(20, Count("back"));
    }

    private int Count(string name) => EventReader.Sequences(scratch[name]).Count;

    private EventStore Open(string name) => new(
        new StorageSettings { Directory = scratch[name], MinimumFreeBytes = FloorEvents * Samples.EventBytes, SharesDisk = true },
        clock, _ => (DiskEvents - Count("front") - Count("back")) * Samples.EventBytes);

    private void SaveIn(EventStore store, int events)
    {
        for (int saved = 0; saved < events; saved++)
        {
            long sequence = store.ReserveSequence();
            store.Save(Samples.Record(sequence, clock.Wall).Ended(), Samples.Pictures(sequence));
            while (!front.Tidy() || !back.Tidy())
            {
            }
        }
    }
}
