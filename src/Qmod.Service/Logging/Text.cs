using System.IO.Hashing;
using System.Text;

namespace Qmod.Service;

/// <summary>Helps to quote users' words back to them.</summary>
public static class Text
{
    /// <summary>Blanks control characters, so that quoted text can neither forge a log line nor steer a terminal.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) || letter is '\u2028' or '\u2029' ? ' ' : letter));

    /// <summary>16 hexadecimal digits that stand for the text, the same in every release.</summary>
    public static string Hash(string text) => Convert.ToHexStringLower(XxHash64.Hash(Encoding.UTF8.GetBytes(text)));
}
