using Qmod.Vision;

namespace Qmod.Detection.Tests;

public sealed class SwayRecordTests : IDisposable
{
    private static readonly Box Place = new(8, 8, 14, 14);

    private readonly PlanePool pool = new();
    private readonly SceneAnchor anchor;
    private readonly SwayRecord record;

    public SwayRecordTests() => (anchor, record) = (new SceneAnchor(pool, 32, 24), new SwayRecord(pool, 32, 24));

    public void Dispose() => pool.Dispose();

    [Fact]
    public void WhatGoesNowhereMarksItsOwnPlaceForMinutes()
    {
        Visit(farthest: 5);
        record.Fade(120);
        Assert.InRange(At(10, 10), 0.4, 0.6);
        Assert.Equal(0, At(25, 10));
    }

    [Fact]
    public void BrokenTracksWhereObjectsPassNeverAddUp()
    {
        for (int round = 0; round < 100; round++)
        {
            Visit(farthest: 100);
            Visit(farthest: 5);
            Assert.True(At(10, 10) < 0);
        }
    }

    private void Visit(float farthest)
    {
        Candidate[] seen = [new() { IsSeen = true, Cluster = new Cluster(1, Place, 36, 1, default, default) }];
        (seen[0].History.Farthest, seen[0].History.Breadth) = (farthest, 24);
        seen[0].Test.Add(12);
        record.Learn(seen, TimeSpan.Zero, anchor);
        seen[0].IsSeen = false;
        record.Learn(seen, TimeSpan.FromSeconds(0.25), anchor);
    }

    private float At(int column, int row)
    {
        record.Recall(anchor);
        return record.InPicture[column, row];
    }
}
