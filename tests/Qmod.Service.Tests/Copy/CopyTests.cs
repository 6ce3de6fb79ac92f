using System.Net;
using System.Net.Sockets;
using Qmod.Storage;
using Qmod.Tests;

namespace Qmod.Service.Tests;

/// <summary>The real rclone sends, and the clock stands still while it does.</summary>
public sealed class CopyTests : VisitTest
{
    private const string Copy = "device.name = 'Yard'\ncopy.remote = 'away:cameras'\n", Day = "cameras/yard/2030-06-01";

    private IntegrationStatus Status => Yard.Service.Status.Integrations.Single(each => each.Name == "copy");

    [Theory]
    [InlineData("webdav")]
    [InlineData("sftp")]
    public void ThePictureLeavesWhileTheVisitorIsThereAndTheRestFollows(string protocol)
    {
        using RcloneServer server = new(protocol);
        Start(server.Remote(), Copy);
        Pass(Flake());
        Wait(20);
        Yard.See(Person());
        Yard.Watch(1);
        Wait(1);
        StoredEvent open = Assert.Single(EventReader.ReadAll(Path.Combine(server.Folder, Day)));
        Assert.Equal((2, null), (open.Record.Sequence, open.Record.End));
        Assert.True(File.Exists(Path.Combine(open.Folder, EventLayout.Best)));

        Yard.See();
        AssertCopied(server, 2);
        string before = Listing();
        Wait(60);
        Assert.Equal(before, Listing());
    }

    [Fact]
    public void TheFinishedVideoFollows()
    {
        using RcloneServer server = new("webdav");
        Start(server.Remote(), $"{Copy}video.enabled = true");
        Yard.See(Person());
        Waiting.Until(() =>
        {
            Wait(1);
            return Yard.Saved[0].Files.Video is not null;
        });
        Wait(10);
        Assert.True(File.Exists(Path.Combine(server.Folder, Day, "events/00000001", EventLayout.Video)));

        // The stop waits for the encoder.
        Yard.See();
        Yard.Start(Copy);
        Wait(1);
        AssertCopied(server, 1);
    }

    [Fact]
    public void ItResumesAfterAnOutageAndARestartAndSendsAgainWhatHasChanged()
    {
        using RcloneServer server = new("webdav");
        using Socket refusing = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        refusing.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        Start(server.Remote(((IPEndPoint)refusing.LocalEndPoint!).Port), Copy);
        Assert.Contains("refused", Status.Problem);
        Pass(Person());
        Yard.Start(Copy);
        Wait(0.25);
        Assert.Equal((false, 1), (Status.Healthy, Status.Waiting));

        File.WriteAllText(Yard.Scratch["rclone.conf"], server.Remote());
        AssertCopied(server, 1);

        // This server keeps no times, and the size is the same.
        string best = Path.Combine(EventLayout.Folder(Yard.Scratch["store"], 1), EventLayout.Best);
        Disk.Replace(best, new byte[new FileInfo(best).Length]);
        Wait(11);
        AssertCopied(server, 1);
    }

    [Fact]
    public void AnEventThatIsAlwaysRefusedBlocksNoOther()
    {
        using RcloneServer server = new("webdav");
        Directory.CreateDirectory(Path.Combine(server.Folder, Day, "events/00000002/best.jpg/in the way"));
        Yard.Start("");
        Pass(Person());
        Pass(Car());
        Start(server.Remote(), Copy);
        WaitUntil(() => Status.Waiting == 1);
        Assert.False(Status.Healthy);
    }

    [Fact]
    public void WhatTheStoreDoesNotKeepNeverLeaves()
    {
        using RcloneServer server = new("webdav");
        Start(server.Remote(), $"{Copy}storage.classes = ['person']");
        Pass(Car());
        Wait(20);
        Pass(Person());
        AssertCopied(server, 2);
        Assert.Equal([2], EventReader.Sequences(Path.Combine(server.Folder, Day)));
    }

    [Fact]
    public void AWrongPasswordShowsBeforeAnyVisitAndOnlyTheServiceCanReadItsCopy()
    {
        using RcloneServer server = new("webdav");
        Start(server.Remote(password: "wrong"), Copy);
        Assert.Contains("401", Status.Problem);
        File.WriteAllText(Yard.Scratch["rclone.conf"], server.Remote());
        WaitUntil(() => Status.Healthy);
        string own = Assert.Single(Directory.GetFiles(Yard.Scratch["state"], "rclone-*"));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(own));
    }

    [Fact]
    public void AnSftpServerWithAnotherKeyGetsNothingUntilTheOwnerSaysSo()
    {
        int port;
        using (RcloneServer first = new("sftp"))
        {
            port = first.Port;
            string inner = first.Remote().Replace("[away]", "[my nas]") + "known_hosts_file =\n";
            Start($"{inner}[away]\ntype = alias\nremote = my nas:\n".ReplaceLineEndings("\r\n"), Copy);
            Assert.Null(Status.Problem);
        }

        using RcloneServer second = new("sftp", port);
        Start(null, Copy);
        Assert.Contains("another key", Status.Problem);
        Assert.Empty(Directory.GetFileSystemEntries(second.Folder));
        File.Delete(Status.Problem!.Split("sudo rm ")[1]);
        WaitUntil(() => Status.Healthy);
        Assert.NotEmpty(Directory.GetFileSystemEntries(second.Folder));
    }

    [Fact]
    public void OnlyTheSftpServersThatAreUsedAndUncheckedAreAskedForKeys() => Assert.Equal(
        [new SftpServer("a", "one", "22"), new SftpServer("b", "::1", "2222")],
        new RcloneRemotes("""
            [away]
            type = crypt
            remote = all:secret
            [all]
            type = combine
            upstreams = x=a:cameras "y=b:" z=checked: loop=away:
            [a]
            type=sftp
            host=one
            [b]
            type = sftp
            host = ::1
            port = 2222
            [checked]
            type = sftp
            known_hosts_file = /etc/qmod/hosts
            [ked]
            type = sftp
            """).UncheckedServers("away"));

    [Theory]
    [InlineData(null, "There is no ")]
    [InlineData("[other]\ntype = local", "has no remote 'away'")]
    [InlineData("[away]\ntype = nonsense", "nonsense")]
    public void AFaultySetUpIsExplained(string? remote, string expected)
    {
        Start(remote, Copy);
        Assert.Contains(expected, Status.Problem);
    }

    [Fact]
    public void MessagesHoldNoSecret()
    {
        File.WriteAllText(Yard.Scratch["rclone.conf"], "[away]\ntype = s3\nsecret_access_key = hush-hush\r\n");
        Assert.Equal(
            """Put "https://example.org:8443": the key *** is wrong""",
            RcloneConfig.Read(new CopySettings("away:", Yard.Scratch["rclone.conf"]))
                .WithoutSecrets("""Put "https://me:pw@example.org:8443/t0ken/a?sig=1": the key hush-hush is wrong"""));
    }

    private void Start(string? remote, string configuration)
    {
        if (remote is not null)
            File.WriteAllText(Yard.Scratch["rclone.conf"], remote);
        Yard.Start(configuration);
        Wait(0.25);
    }

    private void Wait(double seconds)
    {
        for (double passed = 0; passed < seconds; passed += 0.25)
        {
            Assert.True(Yard.Service.Copied.Wait(Waiting.Patience));
            Yard.Watch(0.25);
        }

        Assert.True(Yard.Service.Copied.Wait(Waiting.Patience));
    }

    private void WaitUntil(Func<bool> condition)
    {
        for (int second = 0; second < 30 && !condition(); second++)
            Wait(1);
        Assert.True(condition(), Status.ToString());
    }

    private void AssertCopied(RcloneServer server, long sequence)
    {
        WaitUntil(() => Status is { Healthy: true, Waiting: 0 });
        (EventRecord record, string folder) = EventReader.Read(Yard.Scratch["store"], sequence)!;
        string copy = EventLayout.Folder(Path.Combine(server.Folder, Day), sequence);
        Assert.Equal(record.FileNames().Order(), Directory.GetFiles(copy).Select(Path.GetFileName).Order());
        foreach (string name in record.FileNames())
            Assert.Equal(File.ReadAllBytes(Path.Combine(folder, name)), File.ReadAllBytes(Path.Combine(copy, name)));
    }

    private string Listing() => string.Join('\n', Directory
        .GetFileSystemEntries(Yard.Scratch.Path, "*", SearchOption.AllDirectories)
        .Order().Select(path => $"{path} {File.GetLastWriteTimeUtc(path).Ticks}"));
}
