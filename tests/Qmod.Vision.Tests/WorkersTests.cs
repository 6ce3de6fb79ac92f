namespace Qmod.Vision.Tests;

public class WorkersTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    public void EveryPartOfNestedJobsRunsOnce(int threads)
    {
        const int Rounds = 300;
        using Workers workers = new(threads);
        int[] runs = new int[20 * 9];
        for (int round = 0; round < Rounds; round++)
        {
            workers.For(20, (workers, runs), static (all, outer) =>
                all.workers.For(9, (all.runs, outer), static (some, inner) => some.runs[some.outer * 9 + inner]++));
        }

        Assert.All(runs, count => Assert.Equal(Rounds, count));
    }

    [Fact]
    public void BandsCoverTheBoxOnce()
    {
        using Workers workers = new(3);
        int[] rows = new int[40];
        workers.Bands(new Box(4, 3, 44, 30), rows, static (counts, band) =>
        {
            Assert.Equal((4, 44), (band.Left, band.Right));
            for (int row = band.Top; row < band.Bottom; row++)
                counts[row]++;
        });
        Assert.Equal(Enumerable.Range(0, 40).Select(row => row is >= 3 and < 30 ? 1 : 0), rows);
    }

    [Fact]
    public void ASleepingThreadIsWokenAlsoAfterResizing()
    {
        using Workers workers = new(2);
        foreach (int threads in new[] { 2, 4, 2 })
        {
            workers.Resize(threads);
            Thread.Sleep(50);

            // Neither part can end until the other has begun. A thread that was still starting misses the first call.
            using Barrier meeting = new(2);
            bool[] met = new bool[2];
            for (int attempt = 0; attempt < 20 && !met[0]; attempt++)
                workers.For(2, (meeting, met), static (all, part) => all.met[part] = all.meeting.SignalAndWait(1000));
            Assert.Equal([true, true], met);
        }
    }

    [Fact]
    public void WhatAPartThrowsReachesTheCallerAndTheThreadsGoOn()
    {
        using Workers workers = new(3);
        Assert.Throws<InvalidDataException>(() =>
            workers.For(50, 0, static (_, part) => _ = part == 49 ? throw new InvalidDataException() : 0));
        int[] runs = new int[50];
        workers.For(50, runs, static (counts, part) => counts[part]++);
        Assert.All(runs, count => Assert.Equal(1, count));
    }
}
