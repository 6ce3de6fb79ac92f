using System.Buffers;
using System.Text;
using System.Text.Json;

namespace Qmod.Edge.Commands;

/// <summary>Builds the one-line JSON objects that the analysis commands print.</summary>
internal static class JsonLine
{
    public static string Of(string type, Action<Utf8JsonWriter> writeFields)
    {
        ArrayBufferWriter<byte> bytes = new();
        using (Utf8JsonWriter json = new(bytes))
        {
            json.WriteStartObject();
            json.WriteString("type", type);
            writeFields(json);
            json.WriteEndObject();
        }

        return Encoding.UTF8.GetString(bytes.WrittenSpan);
    }

    /// <summary>Writes null for a value that is missing, or that JSON cannot hold.</summary>
    public static void WriteRounded(this Utf8JsonWriter json, string name, double? value, int decimals = 3)
    {
        if (value is { } number && double.IsFinite(number))
            json.WriteNumber(name, Math.Round(number, decimals));
        else
            json.WriteNull(name);
    }

    public static void WriteFieldsOf(this Utf8JsonWriter json, string jsonObject)
    {
        using JsonDocument document = JsonDocument.Parse(jsonObject);
        foreach (JsonProperty field in document.RootElement.EnumerateObject())
            field.WriteTo(json);
    }

    public static void WriteStrings(this Utf8JsonWriter json, string name, IEnumerable<string> texts)
    {
        json.WriteStartArray(name);
        foreach (string text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    public static void WriteObjects<T>(this Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> writeFields)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }
}
