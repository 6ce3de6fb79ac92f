namespace Qmod.Configuration;

/// <summary>Finds what a mistyped key, name or option was meant to be.</summary>
public static class Spelling
{
    /// <summary>The candidate that <paramref name="word"/> is most likely a slip for, if any is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> candidates)
    {
        const int LongestWord = 64;
        if (word.Length > LongestWord)
            return null;
        string typed = word.ToLowerInvariant();
        return candidates
            .Select(candidate => (candidate, distance: EditDistance(typed, candidate.ToLowerInvariant())))
            .Where(match => match.distance <= Math.Max(2, typed.Length / 2) || Overlap(typed, match.candidate))
            .OrderBy(match => match.distance)
            .Select(match => match.candidate)
            .FirstOrDefault();
    }

    private static bool Overlap(string first, string second) => Math.Min(first.Length, second.Length) >= 3
        && (first.Contains(second, StringComparison.Ordinal) || second.Contains(first, StringComparison.Ordinal));

    // Swapping two neighbours counts as one edit: it is the commonest slip.
    private static int EditDistance(string from, string to)
    {
        int[,] cost = new int[from.Length + 1, to.Length + 1];
        for (int i = 0; i <= from.Length; i++)
        {
            for (int j = 0; j <= to.Length; j++)
            {
                cost[i, j] = i == 0 || j == 0 ? i + j : Math.Min(
                    Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                    cost[i - 1, j - 1] + (from[i - 1] == to[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && from[i - 1] == to[j - 2] && from[i - 2] == to[j - 1])
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
            }
        }

        return cost[from.Length, to.Length];
    }
}
