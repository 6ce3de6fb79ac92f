using CsCheck;
using Qmod.Integrations;
using Qmod.Service;

namespace Qmod.Configuration.Tests;

public class IntegrationSectionsTests
{
    [Theory]
    [InlineData("")]
    [InlineData("[device]\n[mqtt]\n[commands]\n[webhook]\n[prometheus]")]
    public void EverythingIsOffByDefault(string text) => Assert.Empty(Read(text));

    [Theory]
    [InlineData("", 1883, false)]
    [InlineData("tls = true", 8883, true)]
    [InlineData("port = 8883", 8883, true)]
    [InlineData("port = 8883\ntls = false", 8883, false)]
    public void PortAndTlsImplyEachOther(string settings, int port, bool tls)
    {
        Broker broker = Assert.IsType<MqttSettings>(Assert.Single(Read($"[mqtt]\nhost = 'localhost'\n{settings}"))).Broker;

        Assert.Equal((port, tls), (broker.Port, broker.Tls));
    }

    [Theory]
    [InlineData("[mqtt]\nhost = 'mqtt://me:token-abc@localhost'", "mqtt.host must be only a host name")]
    [InlineData("[mqtt]\nusername = 'me'", "mqtt.host is missing")]
    [InlineData("[mqtt]\nhost = 'localhost'\npassword = 'token-abc'", "mqtt.username is needed")]
    [InlineData("[mqtt]\nhost = 'localhost'\nca_file = 'nowhere.pem'", "mqtt.ca_file names")]
    [InlineData("[mqtt]\nhost = 'localhost'\ntls = false\nca_file = '/etc/passwd'", "mqtt.tls is false")]
    [InlineData("[mqtt]\nhost = 'localhost'\ntopic_prefix = 'a/#'", "mqtt.topic_prefix must be a topic")]
    [InlineData("[webhook]\nurl = 'localhost/token-abc'", "webhook.url must be an address")]
    [InlineData("[webhook]\nurl = 'http://localhost'\nheaders = ['token-abc']", "webhook.headers must")]
    [InlineData("[webhook]\nurl = 'http://localhost'\nheaders = [\"A: token-abc\\nB: c\"]", "webhook.headers must")]
    [InlineData("[commands]\non_event_start = []", "commands.on_event_start must be a shell command")]
    [InlineData("[commands]\non_event_strat = 'token-abc'", "Did you mean 'commands.on_event_start'")]
    [InlineData("[prometheus]\nfile = '/run/qmod/metrics'", "prometheus.file must end in .prom")]
    public void MistakesAreNamedWithoutQuotingSecrets(string text, string expected)
    {
        string message = Assert.Throws<ConfigurationException>(() => Read(text)).Message;

        Assert.Contains(expected, message);
        Assert.DoesNotContain("token-abc", message);
    }

    [Fact]
    public void PrintedSettingsHoldNoSecret()
    {
        IReadOnlyList<IListenerSettings> settings = Read("""
            [mqtt]
            host = 'localhost'
            username = 'me'
            password = 'token-abc'
            [webhook]
            url = 'http://localhost/token-abc'
            [commands]
            on_event_start = 'echo token-abc'
            """);

        Assert.Equal(3, settings.Count);
        Assert.DoesNotContain("token-abc", string.Join(' ', settings));
    }

    [Fact]
    public void AnyNameMakesOneSafeTopicLevel() =>
        Gen.String[1, 64].Sample(
            name => Assert.Matches(@"\A[a-z0-9_-]{1,64}\z", DeviceName.Slug(name)), seed: "0000000000aa", iter: 500);

    [Fact]
    public void NamesThatLookAlikeKeepTheirOwnTopics()
    {
        string[] names = ["front door", "front_door", "front/door", "门", "窗"];

        Assert.Distinct(names.Select(DeviceName.Slug));
    }

    private static IReadOnlyList<IListenerSettings> Read(string text) =>
        ConfigurationLoader.Parse(text, "/tmp/qmod.toml").Listeners;
}
