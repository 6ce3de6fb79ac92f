namespace Qmod.Tests;

/// <summary>An empty folder that lasts as long as a test.</summary>
/// <param name="inMemory">For a test that would spend its time waiting for the disk to sync.</param>
internal sealed class ScratchDirectory(bool inMemory = false) : IDisposable
{
    public string Path { get; } = inMemory && Directory.Exists("/dev/shm")
        ? Directory.CreateDirectory($"/dev/shm/qmod-{Guid.NewGuid():N}").FullName
        : Directory.CreateTempSubdirectory("qmod-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
