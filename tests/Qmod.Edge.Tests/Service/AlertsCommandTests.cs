using System.Net;
using System.Net.Sockets;
using Qmod.Edge.Tests.Analysis;

namespace Qmod.Edge.Tests.Service;

public sealed class AlertsCommandTests : AnalysisTest
{
    [Fact]
    public void EachRefusalIsExplainedAndTheCheckListsThemAll()
    {
        // It is bound and does not listen, so it refuses.
        using Socket dead = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        dead.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        int port = ((IPEndPoint)dead.LocalEndPoint!).Port;
        string file = WriteText("a.toml", $"""
            service.socket = "a.sock"
            ntfy.url = "http://127.0.0.1:{port}/secret-topic"
            mqtt.host = "127.0.0.1"
            mqtt.port = {port}
            """);

        (int status, string output, _) = Run("alerts", "test", "--config", file);

        Assert.Equal(1, status);
        Assert.Matches($"mqtt at 127.0.0.1:{port}: FAILED: .*refused.*\nntfy at 127.0.0.1:{port}: FAILED: .*refused", output);
        string listed = Succeed("config", "check", "--config", file);
        Assert.Contains($"tells      ntfy at 127.0.0.1:{port}\n", listed);
        Assert.DoesNotContain("secret-topic", output + listed);
    }

    [Fact]
    public void WithNoneConfiguredItSaysWhatToAdd() =>
        AssertRefused(2, "Add [ntfy]", "alerts", "test", "--config", WriteText("a.toml", ""));
}
