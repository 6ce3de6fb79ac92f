using System.Globalization;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using System.Text.Json.Nodes;

namespace Qmod.Integrations.Tests;

internal sealed record Request(List<string> Head, byte[] Bytes)
{
    public JsonNode Body => JsonNode.Parse(Bytes)!;
}

/// <summary>A web server on loopback that gives set answers.</summary>
/// <param name="folder">Holds its certificate.</param>
internal sealed class HttpReceiver(string folder, out int port) : IDisposable
{
    private readonly TcpListener server = Loopback.Listen(out port);

    public void Dispose() => server.Dispose();

    /// <summary>Takes one connection for each answer, and gives the requests that arrived. A body follows a |.</summary>
    public Task<Request[]> Serve(bool tls, params string[] answers) => Task.Factory.StartNew(
        () => answers.Select(answer => Answer(tls, answer)).OfType<Request>().ToArray(),
        CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default).WaitAsync(TimeSpan.FromMinutes(2));

    private Request? Answer(bool tls, string answer)
    {
        using TcpClient client = server.AcceptTcpClient();
        using Stream stream = tls ? new SslStream(client.GetStream()) : client.GetStream();
        try
        {
            (stream as SslStream)?.AuthenticateAsServer(
                X509Certificate2.CreateFromPemFile(Path.Combine(folder, "server.pem"), Path.Combine(folder, "server.key")));
            using StreamReader reader = new(stream, Encoding.Latin1);
            List<string> head = [];
            while (reader.ReadLine() is { Length: > 0 } line)
                head.Add(line);
            if (head.Count == 0)
                return null;
            string length = head.Find(line => line.StartsWith("Content-Length:", StringComparison.Ordinal)) ?? ":0";
            char[] body = new char[int.Parse(length.Split(':')[1], CultureInfo.InvariantCulture)];
            if (body.Length > 0)
                reader.ReadBlock(body);
            string[] parts = [.. answer.Split('|'), ""];
            stream.Write(Encoding.ASCII.GetBytes($"HTTP/1.1 {parts[0]}\r\nContent-Length: {parts[1].Length}\r\n\r\n{parts[1]}"));
            return new Request(head, Encoding.Latin1.GetBytes(body));
        }
        catch (Exception exception) when (exception is AuthenticationException or IOException)
        {
            return null;
        }
    }
}
