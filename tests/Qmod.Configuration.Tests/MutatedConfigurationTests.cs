using System.Text;
using Qmod.Tests;

namespace Qmod.Configuration.Tests;

/// <summary>Any file gives a configuration or a <see cref="ConfigurationException"/> of one line, and soon.</summary>
public class MutatedConfigurationTests
{
    private static readonly string[] Fragments =
    [
        "[", "]", "[[", "]]", "{", "}", "=", ".", ",", "\"", "'", "\"\"\"", "'''", "\\",
        "\\u0000", "\\ud800", "\\U00110000", "\\uFFFE", "#", "\n", "\0",
        "-", "+", "_", "0x", "1e999", "inf", "nan", "99999999999999999999", "-9223372036854775808",
        "1979-05-27T07:32:00Z", "25:61:00",
        "true", "[]", "{}", "\"\"", "\n[output.line]\n", "\n[[zone.polygon]]\n", "\n[[arm]]\n", "\uFEFF", "é", "😀",
    ];

    [Fact]
    public async Task MutationsNeverCrashOrHangIt()
    {
        string[] settings = [.. ConfigurationTests.UncommentedSample.Split('\n').Where(line => line is [not '#', ..])];
        byte[] original = Encoding.UTF8.GetBytes(string.Join('\n', settings));
        Random random = new(1);
        int accepted = await Task.Run(() => Enumerable.Range(0, 5000).Count(_ => IsAccepted(Mutate(original, random))))
            .WaitAsync(Waiting.Patience, TestContext.Current.CancellationToken);
        Assert.InRange(accepted, 10, 4000);
    }

    [Theory]
    [InlineData("a = ", "[", "")]
    [InlineData("a = ", "{a=", "")]
    [InlineData("", "a.", "a = 1")]
    [InlineData("[", "a.", "a]")]
    [InlineData("", "[[zone]]\n", "")]
    [InlineData("", "[[output]]\n", "")]
    [InlineData("", "= =\n", "")]
    [InlineData("", "k", " = 1")]
    public async Task TheLargestFileOfOneThingIsRefused(string start, string repeated, string end)
    {
        int count = (ConfigurationText.MaximumBytes - 10) / repeated.Length;
        byte[] file = Encoding.UTF8.GetBytes(start + string.Concat(Enumerable.Repeat(repeated, count)) + end);
        Assert.False(await Task.Run(() => IsAccepted(file)).WaitAsync(Waiting.Patience, TestContext.Current.CancellationToken));
    }

    private static bool IsAccepted(byte[] file)
    {
        string text = ConfigurationText.Decode(file);
        try
        {
            return ConfigurationLoader.Parse(text, "/nonexistent/qmod.toml") is not null;
        }
        catch (ConfigurationException exception)
        {
            Assert.DoesNotContain(exception.Message, char.IsControl);
            return false;
        }
        catch (Exception exception)
        {
            throw new InvalidOperationException(
                $"This file crashed the loader:\n{text[..Math.Min(text.Length, 2000)]}", exception);
        }
    }

    private static byte[] Mutate(byte[] file, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0 && file.Length > 0; edits--)
        {
            int at = random.Next(file.Length), end = Math.Min(file.Length, at + random.Next(12));
            int lineEnd = Array.IndexOf(file, (byte)'\n', at) is >= 0 and int found ? found : file.Length;
            int equals = Array.LastIndexOf(file, (byte)'=', lineEnd - 1 < 0 ? 0 : lineEnd - 1) + 1;
            byte[] fragment = Encoding.UTF8.GetBytes(Fragments[random.Next(Fragments.Length)]);
            file = random.Next(6) switch
            {
                0 => [.. file[..at], (byte)random.Next(256), .. file[(at + 1)..]],
                1 => [.. file[..at], .. file[end..]],
                2 => [.. file[..at], .. fragment, .. file[at..]],
                3 => [.. file[..equals], .. fragment, .. file[Math.Max(equals, lineEnd)..]],
                4 => [.. file[..lineEnd], .. file[random.Next(lineEnd + 1)..]],
                _ => file[..at],
            };
        }

        return file;
    }
}
