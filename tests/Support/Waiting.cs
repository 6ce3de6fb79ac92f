using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Qmod.Tests;

internal static class Waiting
{
    /// <summary>Long enough for a loaded machine. A passing test never waits it out.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static void Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        for (long start = Stopwatch.GetTimestamp(); !condition(); Thread.Sleep(5))
            Assert.True(Stopwatch.GetElapsedTime(start) < Patience, $"Timed out waiting for {text}");
    }
}
