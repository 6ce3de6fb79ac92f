using System.Text.RegularExpressions;

namespace Qmod.Edge.Commands.Inspection;

/// <summary>Takes secrets out of text that is to be published.</summary>
/// <param name="secrets">Values from the configuration.</param>
internal sealed partial class Scrubber(IEnumerable<string> secrets)
{
    /// <summary>Anything shorter is more often a part of some other word.</summary>
    private const int ShortestSecret = 4;

    private readonly string[] longestFirst =
        [.. secrets.Where(secret => secret.Length >= ShortestSecret).OrderByDescending(secret => secret.Length)];

    /// <summary>Every URL goes too, since a token can be any part of one, and a log outlives a configuration.</summary>
    public string Clean(string text) => longestFirst.Aggregate(
        Url().Replace(text, "${scheme}***"), (clean, secret) => clean.Replace(secret, "***", StringComparison.Ordinal));

    [GeneratedRegex(@"(?<scheme>\b[A-Za-z]{2,8}://)\S*")]
    private static partial Regex Url();
}
