using System.Collections.Concurrent;
using System.Drawing;
using System.Text;
using System.Text.Json;
using Qmod.Storage;

namespace Qmod.Web;

/// <summary>Skims an event's record. <see cref="EventReader"/> builds each whole, which is several times slower.</summary>
internal sealed class EventFactsReader(string store)
{
    private const int LongestKey = 32, UsualRecordBytes = 16 * 1024;

    /// <summary>Thousands of events share a few lists of zones and classes. The key is the JSON.</summary>
    private readonly ConcurrentDictionary<string, string[]> lists = [];

    /// <returns>Null if it is gone, damaged or from a later version.</returns>
    public EventFacts? Read(long sequence)
    {
        string path = $"{EventLayout.Folder(store, sequence)}/{EventLayout.Record}";
        ReadOnlySpan<byte> record = Disk.ReadStart(path, stackalloc byte[UsualRecordBytes]);
        if (record.Length == UsualRecordBytes)
            record = Disk.ReadStart(path, new byte[EventReader.MaximumRecordBytes]);
        try
        {
            return Parse(sequence, record.StartsWith(Encoding.UTF8.Preamble) ? record[Encoding.UTF8.Preamble.Length..] : record);
        }
        catch (Exception exception) when (exception is JsonException or InvalidOperationException or FormatException)
        {
            return null;
        }
    }

    private static RectangleF ReadBox(ref Utf8JsonReader json)
    {
        (int x, int y, int width, int height) = (0, 0, 0, 0);
        while (json.Read() && json.TokenType == JsonTokenType.PropertyName)
        {
            ReadOnlySpan<byte> key = json.ValueSpan;
            int value = json.Read() ? json.GetInt32() : 0;
            (x, y) = (key.SequenceEqual("x"u8) ? value : x, key.SequenceEqual("y"u8) ? value : y);
            (width, height) = (key.SequenceEqual("width"u8) ? value : width, key.SequenceEqual("height"u8) ? value : height);
        }

        return new RectangleF(x, y, width, height);
    }

    private EventFacts? Parse(long sequence, ReadOnlySpan<byte> record)
    {
        (EventFacts facts, RectangleF reach, int width, int height) = (new(sequence), default, 1, 1);
        Span<char> key = stackalloc char[LongestKey];
        Utf8JsonReader json = new(record);
        while (json.Read())
        {
            if (json.TokenType != JsonTokenType.PropertyName)
                continue;
            Ascii.ToUtf16(json.ValueSpan, key, out int length);
            if (!json.Read() || json.TokenType == JsonTokenType.Null)
                continue;

            // The later masks have boxes and areas too, and the end has a time.
            switch (key[..length])
            {
                case "box":
                    RectangleF box = ReadBox(ref json);
                    reach = reach.IsEmpty ? box : RectangleF.Union(reach, box);
                    break;
                case "area":
                    facts.LargestArea = Math.Max(facts.LargestArea, json.GetSingle());
                    break;
                case "time" when json.CurrentDepth > 1:
                    facts.End = json.GetDateTimeOffset().UtcDateTime;
                    break;
                case "time":
                    facts.Start = json.GetDateTimeOffset().UtcDateTime;
                    break;
                case "version" when json.GetDouble() > EventRecord.CurrentVersion:
                    return null;
                case "kind":
                    facts.IsMotion = json.ValueTextEquals("motion"u8);
                    break;
                case "input":
                    facts.IsInput = true;
                    break;
                case "width":
                    width = Math.Max(1, json.GetInt32());
                    break;
                case "height":
                    height = Math.Max(1, json.GetInt32());
                    break;
                case "visit":
                    facts.Visit = json.GetInt64();
                    break;
                case "confirmed":
                    facts.IsConfirmed = json.GetBoolean();
                    break;
                case "peak_log_lambda":
                    facts.PeakLogLambda = json.GetSingle();
                    break;
                case "classes":
                    facts.Classes = ReadList(ref json, record);
                    break;
                case "zones":
                    facts.Zones = ReadList(ref json, record);
                    break;
            }
        }

        facts.Reach = new RectangleF(reach.X / width, reach.Y / height, reach.Width / width, reach.Height / height);
        return facts.Start == default ? null : facts;
    }

    private string[] ReadList(ref Utf8JsonReader json, ReadOnlySpan<byte> record)
    {
        int start = (int)json.TokenStartIndex;
        json.Skip();
        return lists.GetOrAdd(
            Encoding.UTF8.GetString(record[start..(int)json.BytesConsumed]),
            text => [.. JsonElement.Parse(text).EnumerateArray().Select(name => name.GetString() ?? "")]);
    }
}
