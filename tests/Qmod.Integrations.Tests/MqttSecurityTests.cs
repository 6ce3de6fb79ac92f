using Qmod.Service;

namespace Qmod.Integrations.Tests;

public sealed class MqttSecurityTests : IDisposable
{
    private const string Password = "s3cret wörd";

    private readonly FakeService service = new();

    public void Dispose() => service.Dispose();

    [Theory]
    [InlineData($"password = '{Password}'")]
    [InlineData("password_file = 'password.txt'")]
    public void ConnectsOverTlsWithAPassword(string setting)
    {
        File.WriteAllText(service.PathOf("password.txt"), $"\ufeff{Password}\r\n");
        using Mosquitto broker = TlsBroker(Mosquitto.RequirePassword(service.Folder, "pole", Password));
        using Subscriber home = new(broker);
        using IServiceListener listener = Start(broker, $"ca_file = 'ca.pem'\nusername = 'pole'\n{setting}");

        home.Await("qmod/gate/availability", "online");
        Assert.DoesNotContain("s3cret", service.Logged);
    }

    [Fact]
    public void ConnectsWithAClientCertificate()
    {
        using Mosquitto broker =
            TlsBroker($"cafile {service.PathOf("ca.pem")}\nrequire_certificate true\nuse_identity_as_username true");
        using Subscriber home = new(broker);
        using IServiceListener listener =
            Start(broker, "ca_file = 'ca.pem'\ncertificate_file = 'client.pem'\nkey_file = 'client.key'");

        home.Await("qmod/gate/availability", "online");
        Assert.DoesNotContain("warning", service.Logged);
    }

    [Fact]
    public void AWrongPasswordIsExplainedWithoutBeingQuoted()
    {
        using Mosquitto broker =
            new Mosquitto(service.Folder, Mosquitto.RequirePassword(service.Folder, "pole", "another")).Start();
        using IServiceListener listener = Start(broker, $"username = 'pole'\npassword = '{Password}'");

        service.AwaitLog("Check mqtt.username");
        Assert.DoesNotContain("s3cret", service.Logged);
    }

    [Theory]
    [InlineData("localhost", "tls = true")]
    [InlineData("localhost", "ca_file = 'other/ca.pem'")]
    [InlineData("elsewhere.invalid", "ca_file = 'ca.pem'")]
    public void ABrokerWithoutATrustedCertificateIsToldNothing(string certifiedName, string setting)
    {
        Loopback.WriteCertificates(Directory.CreateDirectory(service.PathOf("other")).FullName);
        using Mosquitto broker = TlsBroker("allow_anonymous true", certifiedName);
        using IServiceListener listener = Start(broker, setting);

        service.AwaitLog("TLS failed");
        using Subscriber home = new(broker);
        Assert.Empty(home.Topics);
    }

    private Mosquitto TlsBroker(string guard, string certifiedName = "localhost")
    {
        Loopback.WriteCertificates(service.Folder, certifiedName);
        return new Mosquitto(
            service.Folder, $"certfile {service.PathOf("server.pem")}\nkeyfile {service.PathOf("server.key")}\n{guard}").Start();
    }

    private IServiceListener Start(Mosquitto broker, string settings) =>
        service.Start($"[device]\nname = 'gate'\n[mqtt]\nhost = 'localhost'\nport = {broker.Port}\n{settings}");
}
