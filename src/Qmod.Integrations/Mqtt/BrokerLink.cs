using System.Security.Authentication;
using System.Text;
using MQTTnet;
using Qmod.Outputs;
using Qmod.Service;
using static MQTTnet.Protocol.MqttQualityOfServiceLevel;

namespace Qmod.Integrations;

/// <summary>Keeps a connection to the broker in the background, for ever, and sends it the state and the news.</summary>
internal sealed class BrokerLink : IDisposable
{
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(1), LongestPause = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30), KeepAlive = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan ConnectPatience = TimeSpan.FromSeconds(12);
    private static readonly TimeSpan Lasting = TimeSpan.FromMinutes(2), Farewell = TimeSpan.FromSeconds(1.5);

    private readonly RetainedTopics state;
    private readonly Outbox outbox;
    private volatile SizeLimit pictureLimit = new(), newsLimit = new();
    private readonly Action<MqttApplicationMessage> received;
    private readonly IServiceControl service;
    private readonly Topics topics;
    private readonly QuietLog trouble;
    private readonly CancellationTokenSource stopping = new(), abandoned = new();
    private readonly Task running;
    private volatile MqttSettings settings;
    private volatile TaskCompletionSource reloaded = new();
    private volatile bool hasConnected;

    public BrokerLink(
        MqttSettings settings, RetainedTopics state, Outbox outbox, Action<MqttApplicationMessage> received,
        IServiceControl service)
    {
        (this.settings, this.state, this.outbox, this.received, this.service) = (settings, state, outbox, received, service);
        (topics, trouble) = (new Topics(settings), new QuietLog(service.Log.Warning, service.Clock));
        running = Task.Run(RunAsync);
    }

    public string? Problem => trouble.Standing ?? (hasConnected ? null : $"{Subject}: not connected yet.");

    private string Subject => $"MQTT broker {settings.Broker}";

    /// <summary>Takes settings for the same broker and name, and stays connected. If it is not, it tries again at once.</summary>
    public bool TryAdopt(MqttSettings wanted)
    {
        if (!settings.Broker.IsSameAs(wanted.Broker) || new Topics(wanted).Availability != topics.Availability)
            return false;
        (settings, pictureLimit, newsLimit) = (wanted, new SizeLimit(), new SizeLimit());
        reloaded.TrySetResult();
        state.Wake();
        return true;
    }

    /// <summary>Sends what waits and says goodbye, if the broker is quick. Otherwise the last will says it.</summary>
    public void Dispose()
    {
        stopping.Cancel();
        abandoned.CancelAfter(Farewell);
        if (!running.Wait(Farewell * 2))
            return;
        stopping.Dispose();
        abandoned.Dispose();
    }

    private async Task RunAsync()
    {
        TimeSpan pause = FirstPause;
        IDisposable? claim = null;
        while (!stopping.IsCancellationRequested)
        {
            long started = service.Clock.GetTimestamp();
            try
            {
                claim ??= ClaimName();
                await ConverseAsync();
            }
            catch (Exception exception)
            {
                // A connection counts as good only once it has lasted: two devices of one name keep throwing each other off.
                pause = service.Clock.GetElapsedTime(started) > Lasting ? FirstPause : pause;
                reloaded = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
                if (!stopping.IsCancellationRequested)
                    trouble.Start($"{Subject}: {Explain(exception)} Trying again until it works.");
            }

            state.Disconnected();
            outbox.SaveAll();
            // The jitter keeps many devices from returning to a restarted broker in step.
            TimeSpan jittered = pause * (0.5 + Random.Shared.NextDouble() / 2);
            await Task.WhenAny(Task.Delay(jittered, service.Clock, stopping.Token), reloaded.Task);
            pause = TimeSpan.FromTicks(Math.Min(pause.Ticks * 2, LongestPause.Ticks));
        }

        claim?.Dispose();
    }

    /// <summary>Two services of one name would keep throwing each other off the broker.</summary>
    private IDisposable ClaimName() =>
        BoardClaim.TryTake($"mqtt-{Text.Hash($"{settings.Broker.Host} {settings.Broker.Port} {topics.Identity}")}")
        ?? throw new IOException("Another qmod on this board has the same name there. Give each a device.name of its own.");

    private async Task ConverseAsync()
    {
        using IMqttClient client = new MqttClientFactory().CreateMqttClient();
        TaskCompletionSource lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
        client.DisconnectedAsync += _ => Task.FromResult(lost.TrySetResult());
        client.ApplicationMessageReceivedAsync += arrived =>
        {
            received(arrived.ApplicationMessage);
            return Task.CompletedTask;
        };

        await ConnectAsync(client);
        state.Connected(Availability(Topics.Online));
        HashSet<string> subscribed = [];
        Task ended = lost.Task.WaitAsync(stopping.Token);
        while (true)
        {
            bool last = stopping.IsCancellationRequested;
            (Task moreState, Task moreNews) = (state.NextArrival, outbox.NextArrival);
            await SubscribeAsync(client, subscribed);
            await SendWhatWaitsAsync(client);
            if (last)
                break;
            if (lost.Task.IsCompleted)
            {
                throw new IOException(
                    "The connection was closed. If that repeats, check that no other device has the same device.name.");
            }

            await Task.WhenAny(moreState, moreNews, ended);
        }

        await PublishAsync(client, Availability(Topics.Offline));
        await client.DisconnectAsync(new MqttClientDisconnectOptions(), abandoned.Token);
    }

    private async Task SendWhatWaitsAsync(IMqttClient client)
    {
        while (true)
        {
            Letter? news = Array.Find(outbox.Letters, letter => letter.Kind != LetterKind.StandingFault);
            if (state.Take(withOldPictures: news is null) is { } message)
            {
                if (message.IsPicture)
                    await TryPublishAsync(client, message, pictureLimit);
                else
                    await PublishAsync(client, message);
            }
            else if (news is not null)
            {
                if (!await TryPublishAsync(client, new Message(topics.Event, Encoding.UTF8.GetBytes(news.Text)), newsLimit))
                    service.CountDropped(settings.Name, 1, "the broker takes no message so large");
                outbox.Remove([news]);
            }
            else
            {
                return;
            }
        }
    }

    /// <returns>False if it is too large for this broker.</returns>
    private async Task<bool> TryPublishAsync(IMqttClient client, Message message, SizeLimit limit)
    {
        // A picture is given up sooner than news, which no other message makes up for.
        (int bytes, int chances) = (message.Payload.Length, message.IsPicture ? 1 : 5);
        if (bytes >= limit.Bytes)
            return false;
        try
        {
            await PublishAsync(client, message, retain: message.IsPicture);
            limit.Passed(bytes);
            return true;
        }
        catch (Exception exception) when (exception is not TimeoutException && limit.Strike(bytes, chances))
        {
            service.Log.Warning($"{Subject} hangs up on messages of {limit.Bytes} bytes, so none so large is sent until a "
                + "reload. Raise its max_packet_size, or set mqtt.picture = false.");
            throw;
        }
    }

    private async Task ConnectAsync(IMqttClient client)
    {
        MqttClientOptions options = settings.Broker.CreateOptions()
            .WithClientId(topics.Identity).WithCleanSession().WithKeepAlivePeriod(KeepAlive).WithTimeout(Patience)
            .WithWillTopic(topics.Availability).WithWillPayload(Topics.Offline).WithWillRetain()
            .WithWillQualityOfServiceLevel(AtLeastOnce)
            .Build();
        MqttClientConnectResult result = await WithinPatience(token => client.ConnectAsync(options, token),
            stopping.Token, ConnectPatience);
        if (result.ResultCode != MqttClientConnectResultCode.Success)
            throw new IOException($"It refused the connection ({result.ResultCode}). Check mqtt.username and the password.");
        if (trouble.End() || !hasConnected)
            service.Log.Info($"{Subject}: connected; availability is at {topics.Availability}.");
        hasConnected = true;
    }

    private async Task SubscribeAsync(IMqttClient client, HashSet<string> subscribed)
    {
        string[] wanted = [.. new Topics(settings).Subscriptions];
        foreach (string filter in subscribed.Except(wanted))
            await WithinPatience(token => client.UnsubscribeAsync(filter, token), abandoned.Token);
        foreach (string filter in wanted.Except(subscribed))
            await WithinPatience(token => client.SubscribeAsync(filter, AtLeastOnce, token), abandoned.Token);
        subscribed.Clear();
        subscribed.UnionWith(wanted);
    }

    private Task<MqttClientPublishResult> PublishAsync(IMqttClient client, Message message, bool retain = true) =>
        WithinPatience(
            token => client.PublishBinaryAsync(message.Topic, message.Payload, AtLeastOnce, retain, token), abandoned.Token);

    private Message Availability(string word) => new(topics.Availability, Encoding.UTF8.GetBytes(word));

    // Given a token of the caller's, MQTTnet no longer applies its own time-out.
    private static async Task<T> WithinPatience<T>(
        Func<CancellationToken, Task<T>> operation, CancellationToken cancel, TimeSpan? patience = null)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancel);
        limit.CancelAfter(patience ??= Patience);
        try
        {
            return await operation(limit.Token);
        }
        catch (Exception) when (limit.IsCancellationRequested)
        {
            throw new TimeoutException($"No answer in {patience.Value.TotalSeconds} s.");
        }
    }

    public static string Explain(Exception exception) => exception.GetBaseException() is AuthenticationException
        ? $"TLS failed: {Trouble.Cause(exception)} Check mqtt.ca_file, the clock, and that the certificate names mqtt.host."
        : Trouble.Cause(exception);
}
