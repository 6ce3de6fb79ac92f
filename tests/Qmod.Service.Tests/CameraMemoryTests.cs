using Qmod.Tests;

namespace Qmod.Service.Tests;

public sealed class CameraMemoryTests : IDisposable
{
    private readonly ScratchDirectory scratch = new();
    private readonly List<string> warnings = [];

    private string Record => scratch["state/cameras.json"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void TheFirstValueOutlastsARestart()
    {
        new CameraMemory(Record, Assert.Fail).Learn("key", "first");

        Assert.Equal("first", new CameraMemory(Record, Assert.Fail).Learn("key", "second"));
        Assert.Equal("{\"version\":1,\"known\":{\"key\":\"first\"}}\n", File.ReadAllText(Record));
    }

    [Fact]
    public void ACommandTrustsWhatTheServiceDoes()
    {
        new CameraMemory(scratch["own.json"], Assert.Fail).Learn("key", "its own");
        new CameraMemory(Record, Assert.Fail).Learn("key", "the service's");

        Assert.Equal("the service's", new CameraMemory(scratch["own.json"], Assert.Fail, Record).Learn("key", "another"));
    }

    [Fact]
    public void WhatCannotBeWrittenStandsAndIsWrittenLater()
    {
        File.WriteAllText(scratch["state"], "not a folder");
        CameraMemory memory = new(Record, warnings.Add);
        Assert.Equal(("first", "first"), (memory.Learn("key", "first"), memory.Learn("key", "second")));

        File.Delete(scratch["state"]);
        memory.Learn("key", "first");

        Assert.Single(warnings);
        Assert.Equal("first", new CameraMemory(Record, Assert.Fail).Recall("key"));
    }
}
