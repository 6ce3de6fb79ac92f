namespace Qmod.Capture.Tests;

public sealed class AutoSourceTests : IDisposable
{
    private static readonly CameraIdentity Door = new("door", "1", HasSerial: true), Desk = new("desk", "2");
    private static readonly CameraIdentity Ribbon = new("", "");

    private readonly PassingMemory memory = new();
    private readonly Workshop workshop = new();

    public void Dispose() => workshop.Dispose();

    [Fact]
    public void ItFollowsItsCameraToAnotherNumberOrPort()
    {
        Assert.Equal("/dev/video0", Choose(Door, Desk));
        Assert.Equal("/dev/video1", Choose(Desk, Door));
        Assert.Equal("/dev/video1", Choose(Desk, Door with { Port = "3" }));
    }

    [Fact]
    public void AnotherCameraIsAFaultThatNamesIt()
    {
        Choose(Door);

        Fails("camera.source = \"/dev/video0\"", () => Choose(Desk));
        Fails("camera.source = \"rpicam\"", () => Choose(Ribbon));
        Assert.Equal("/dev/video0", Choose(Door));
    }

    [Fact]
    public void AWebcamDoesNotDisplaceARibbonCamera() =>
        Assert.Equal(("rpicam", "rpicam"), (Choose(Ribbon), Choose(Desk, Ribbon)));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void TwinsAreToldApartByTheirPorts(bool shareASerial)
    {
        CameraIdentity left = Door with { HasSerial = shareASerial }, right = left with { Port = "2" };
        Choose(shareASerial ? [left, right] : [left]);

        Assert.Equal("/dev/video1", Choose(right, left));
        Fails("is another", () => Choose(right));
    }

    [Fact]
    public void NeitherANodesNumberNorItsBusesIsPartOfAnIdentity()
    {
        CameraIdentity Plug(string name, int bus, int port, string serial)
        {
            string usb = workshop[$"xhci/usb{bus}/{bus}-{port}"], node = $"{usb}/{bus}-{port}:1.0/video4linux/{name}";
            Directory.CreateDirectory(node);
            File.WriteAllText($"{usb}/idVendor", "046d\n");
            File.WriteAllText($"{usb}/serial", serial);
            File.CreateSymbolicLink(workshop[name], node);
            return CameraIdentity.Of(new VideoNode($"/dev/{name}", NodeKind.Camera) { Name = name }, workshop.Folder);
        }

        CameraIdentity first = Plug("video0", 1, 2, "A1"), other = Plug("video4", 1, 3, "B2");

        Assert.Equal(first, Plug("video2", 3, 2, "A1"));
        Assert.True(first.HasSerial && first.Model != other.Model && first.Port != other.Port);
    }

    private string Choose(params CameraIdentity[] cameras)
    {
        VideoNode[] nodes = [.. cameras.Select(
            (camera, number) => new VideoNode($"/dev/video{number}", camera == Ribbon ? NodeKind.PiCsi : NodeKind.Camera))];
        return AutoSource.Choose(nodes, memory, node => cameras[Array.IndexOf(nodes, node)], source => source);
    }
}
