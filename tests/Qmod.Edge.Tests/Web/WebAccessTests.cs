using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Qmod.Configuration;
using Qmod.Service;
using Qmod.Web;

namespace Qmod.Edge.Tests;

public sealed class WebAccessTests : IDisposable
{
    private const string Disarm = """{"armed":false}""", RightPassword = """{"password":"right one"}""";
    private static readonly PasswordHash Password = PasswordHash.Of("right one");
    private static readonly string[] OwnersPaths =
    [
        "/", "/api/status", "/api/live.jpg", "/api/visits", "/api/visits/main/1/files.zip", "/api/zones/main", "/api/look-token",
        "/events/main/1/best.jpg",
    ];

    private readonly WebBench web = new();

    public void Dispose() => web.Dispose();

    [Fact]
    public async Task NothingOfTheDeviceIsShownWithoutTheToken()
    {
        string token = web.Serve().Token!;
        foreach (string path in (string[])[.. OwnersPaths, "/?token=0", "/look/main/still.jpg", "/look/main/still.jpg?token="])
            Assert.Equal(401, await web.Status(path));
        Assert.Equal(401, await web.Status("/api/sign-in", """{"password":""}"""));
        Assert.Equal((200, 200), (await web.Status($"/?token={token}"), await web.Status("/api/visits")));
    }

    [Theory]
    [InlineData("Host", "elsewhere.example")]
    [InlineData("Host", "192.0.2.1")]
    [InlineData("Origin", "http://elsewhere.example")]
    [InlineData("Origin", "http://127.0.0.1:1")]
    [InlineData("Origin", "null")]
    [InlineData("Origin", null)]
    [InlineData("Sec-Fetch-Site", "same-site")]
    public async Task AnotherSiteCannotDisarm(string header, string? value)
    {
        await web.SignIn();
        using ServiceHost host = web.Service.Start();

        Assert.Equal((403, true), (await web.Status("/api/arm", Disarm, (header, value)), web.Service.Status.Armed));
        Assert.Equal((200, false), (await web.Status("/api/arm", Disarm), web.Service.Status.Armed));
    }

    [Fact]
    public async Task APasswordCannotBeGuessedQuickly()
    {
        Assert.Null(web.Serve(Password).Token);

        Assert.Equal(401, await web.Status("/api/sign-in", """{"password":"wrong"}"""));
        Assert.Equal(429, await web.Status("/api/sign-in", RightPassword));
        web.Clock.Pass(TimeSpan.FromSeconds(1));
        Assert.Equal((204, 200), (await web.Status("/api/sign-in", RightPassword), await web.Status("/api/visits")));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task ASessionOutlastsARestartButNotASignOutOrANewPassword(bool signsOut)
    {
        web.Serve(Password);
        string cookie = (await web.Ask("/api/sign-in", RightPassword)).Headers.GetValues("Set-Cookie").Single().Split(';')[0];
        Assert.DoesNotContain(cookie.Split('=')[1], File.ReadAllText(web.KeysFile));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(web.KeysFile));
        string token = await web.NewLookToken();
        web.Serve(Password);
        Assert.Equal(200, await web.Status("/api/visits"));

        if (signsOut)
            await web.Status("/api/sign-out", "{}");
        web.Serve(signsOut ? Password : PasswordHash.Of("right one"));
        Assert.Equal(401, await web.Status("/api/visits", header: ("Cookie", cookie)));
        Assert.Equal(signsOut, await web.Status($"/look/main/still.jpg?token={token}") != 401);
    }

    [Fact]
    public async Task TheLookTokenLastsAndOpensNothingElse()
    {
        await web.SignIn();
        string token = await web.NewLookToken();
        await web.Status("/api/sign-out", "{}");
        web.Serve();
        (string, string) basic = ("Authorization", $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes($"any:{token}"))}");

        foreach (string path in OwnersPaths)
            Assert.Equal(401, await web.Status($"{path}?token={token}", header: basic));
        Assert.Equal(401, await web.Status($"/api/arm?token={token}", Disarm, basic));

        // No service runs, so there is no picture.
        Assert.Equal(503, await web.Status($"/look/main/still.jpg?token={token}", header: ("Host", "any.example")));
        Assert.Equal("", await web.Text("/look/main/stream.mjpg", header: basic));
    }

    [Fact]
    public void SettingsOfVersionOneAreRead()
    {
        // The hash is from Python's hashlib.pbkdf2_hmac.
        File.WriteAllText(web.KeysFile, """
            {"version":1,"listen":"0.0.0.0","port":8765,"hosts":[],"certificate":null,"key":null,"password":
            {"method":"pbkdf2-sha512","iterations":10,"salt":"00ff",
            "hash":"6f8cf5246ad4465c19682a13bd9224e0fa8db6eade5346f5735262d13179e60f"}}
            """);
        PasswordHash stored = WebSettings.Read(web.KeysFile).Password!;
        Assert.Equal((true, false), (stored.Matches("grüne Wiese"), stored.Matches("grune Wiese")));

        File.WriteAllText(web.KeysFile, File.ReadAllText(web.KeysFile).Replace("\"version\":1", "\"version\":2"));
        Assert.Contains("later qmod", Assert.Throws<ConfigurationException>(() => WebSettings.Read(web.KeysFile)).Message);
    }

    [Fact]
    public async Task ARenewedCertificateIsTakenUpOnceItsKeyIsThere()
    {
        (string chain, string key) = (web.Service.Scratch["page.pem"], web.Service.Scratch["page.key"]);
        string Issue(string name)
        {
            using ECDsa secret = ECDsa.Create(ECCurve.NamedCurves.nistP256);
            using X509Certificate2 issued = new CertificateRequest($"CN={name}", secret, HashAlgorithmName.SHA256)
                .CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
            File.WriteAllText(chain, issued.ExportCertificatePem());
            return secret.ExportPkcs8PrivateKeyPem();
        }

        async Task Expect(string name)
        {
            using TcpClient link = new();
            await link.ConnectAsync(IPAddress.Loopback, web.Port);
            using SslStream tls = new(link.GetStream(), false, (_, shown, _, _) => shown!.Subject == $"CN={name}");
            await tls.AuthenticateAsClientAsync("localhost");
            await tls.WriteAsync("GET /api/status HTTP/1.0\r\nHost: localhost\r\n\r\n"u8.ToArray());
            Assert.Equal("HTTP/1.1 401 Unauthorized", await new StreamReader(tls).ReadLineAsync());
        }

        File.WriteAllText(key, Issue("old"));
        Assert.Contains("its key", Assert.Throws<ConfigurationException>(() => new TlsLayer(chain, null)).Message);
        web.Serve(tls: new TlsLayer(chain, key));
        string renewed = Issue("new");
        await Expect("old");
        File.WriteAllText(key, renewed);
        await Expect("new");
    }
}
