using System.Net.Sockets;
using System.Text.Json;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>The camera gives a frame only when the test says so, which keeps viewers waiting.</summary>
public sealed class ControlServerTests : IDisposable
{
    private const string Gate = "[[zone]]\nname = 'gate'\npolygon = [[0, 0], [0.5, 0], [0.5, 1]]\n";

    private readonly Yard yard = new();
    private readonly ControlServer server;
    private readonly ControlClient client;

    public ControlServerTests()
    {
        yard.Start(Gate);
        server = new ControlServer(yard.Scratch["qmod.sock"], yard.Service, () => null);
        client = new ControlClient(server.Path);
    }

    public void Dispose()
    {
        server.Dispose();
        yard.Close();
    }

    [Fact]
    public void ViewersShareOneFrameAndNeverKeepTheOwnerOut()
    {
        const int Surplus = 60;
        Task<string>[] viewers = [.. Enumerable.Range(0, LiveViews.MostViewers + Surplus).Select(_ => View())];
        Waiting.Until(() => viewers.Count(viewer => viewer.IsCompleted) >= Surplus);
        Assert.False(client.Send(new ControlRequest(ControlAction.Disarm)).Armed);
        Assert.Equal(Surplus, viewers.Count(viewer => viewer.IsCompleted));

        Waiting.Until(() =>
        {
            yard.Watch(0.25);
            return viewers.All(viewer => viewer.IsCompleted);
        });
        Assert.Equal(LiveViews.MostViewers, viewers.Count(viewer => viewer.Result == $"{yard.Side} wide"));
        Assert.Equal(Surplus, viewers.Count(viewer => viewer.Result.Contains("the limit")));
    }

    [Fact]
    public void SilentConnectionsNeverKeepTheOwnerOut()
    {
        Socket[] silent = [.. Enumerable.Range(0, 100).Select(_ => new Socket(AddressFamily.Unix, SocketType.Stream, 0))];
        Array.ForEach(silent, socket => socket.Connect(new UnixDomainSocketEndPoint(server.Path)));
        Assert.False(client.Send(new ControlRequest(ControlAction.Disarm)).Armed);
        Array.ForEach(silent, socket => socket.Dispose());
    }

    [Fact]
    public async Task AViewerIsToldOfALostCamera()
    {
        Task<string> viewer = View();
        yard.Unplug();
        Assert.Contains("no picture", await viewer);
    }

    [Fact]
    public void TheStatusHasTheAreasInUse()
    {
        string Field(string name) =>
            JsonElement.Parse(client.Send(new ControlRequest(ControlAction.Status)).ToJson()).GetProperty(name).GetRawText();
        Assert.Equal(("""[{"name":"gate","polygon":[[0,0],[0.5,0],[0.5,1]]}]""", "[]"), (Field("zones"), Field("ignored_areas")));
        yard.Reload("[[ignore]]\npolygon = [[0, 0], [1, 0], [1, 0.1]]");
        Assert.Equal(("[]", "[[[0,0],[1,0],[1,0.1]]]"), (Field("zones"), Field("ignored_areas")));
    }

    private Task<string> View() => Task.Factory.StartNew(() =>
    {
        try
        {
            return $"{client.TakeSnapshot(ControlAction.LivePicture).Width} wide";
        }
        catch (ControlException exception)
        {
            return exception.Message;
        }
    }, TaskCreationOptions.LongRunning);
}
