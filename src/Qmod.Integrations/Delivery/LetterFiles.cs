using System.Globalization;
using System.Text.Json;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>One outbox's folder: a numbered file for each letter, and one for its picture. Not thread-safe.</summary>
internal sealed class LetterFiles(string folder)
{
    private const int LargestFile = 8 << 20;
    private const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    private readonly Dictionary<string, (long Number, bool HasPicture)> saved = [];
    private long lastNumber;

    public bool Has(Letter letter) => saved.ContainsKey(letter.Id);

    /// <summary>Oldest first. What a power cut has torn is removed, and what a later release has written is left.</summary>
    public List<Letter> Load()
    {
        List<Letter> letters = [];
        string[] paths = Directory.Exists(folder) ? Directory.GetFiles(folder) : [];
        foreach (string path in paths.Order(StringComparer.Ordinal))
        {
            if (!long.TryParse(Path.GetFileName(path).Split('.')[0], CultureInfo.InvariantCulture, out long number))
                continue;
            lastNumber = Math.Max(lastNumber, number);
            if (path != PathOf(number, "json"))
            {
                if (path != PathOf(number, "jpg") || !File.Exists(PathOf(number, "json")))
                    File.Delete(path);
            }
            else if (Read(path) is { Version: Letter.CurrentVersion } letter && !Has(letter))
            {
                letter.Picture = ReadBytes(PathOf(number, "jpg"));
                saved[letter.Id] = (number, !letter.Picture.IsEmpty);
                letters.Add(letter);
            }
        }

        return letters;
    }

    /// <summary>The picture goes first, so that a letter is whole once it is there.</summary>
    public void Save(Letter letter)
    {
        Directory.CreateDirectory(folder, Private);
        (long number, ReadOnlyMemory<byte> picture) = (++lastNumber, letter.Picture);
        try
        {
            if (!picture.IsEmpty)
                Disk.Replace(PathOf(number, "jpg"), picture.Span);
        }
        catch (IOException)
        {
            // A disk that is nearly full may still take the words.
        }

        Disk.Replace(PathOf(number, "json"), JsonSerializer.SerializeToUtf8Bytes(letter, LetterJson.Default.Letter));
        saved[letter.Id] = (number, !picture.IsEmpty);
    }

    /// <summary>Removes every other letter, and each picture that one of these has lost.</summary>
    public void KeepOnly(IEnumerable<Letter> letters)
    {
        Dictionary<string, Letter> kept = letters.ToDictionary(letter => letter.Id);
        foreach ((string id, (long number, bool hasPicture)) in saved.ToArray())
        {
            if (!kept.TryGetValue(id, out Letter? letter))
                File.Delete(PathOf(number, "json"));
            if (hasPicture && letter?.Picture.IsEmpty != false)
                File.Delete(PathOf(number, "jpg"));
            if (letter is null)
                saved.Remove(id);
            else
                saved[id] = (number, !letter.Picture.IsEmpty);
        }
    }

    private static byte[] ReadBytes(string path) =>
        new FileInfo(path) is { Exists: true, Length: <= LargestFile } ? File.ReadAllBytes(path) : [];

    private static Letter? Read(string path)
    {
        try
        {
            return JsonSerializer.Deserialize(ReadBytes(path), LetterJson.Default.Letter);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private string PathOf(long number, string ending) => Path.Combine(folder, $"{number:000000000000}.{ending}");
}
