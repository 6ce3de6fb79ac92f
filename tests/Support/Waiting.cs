using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace Qmod.Tests;

internal static class Waiting
{
    /// <summary>Long enough for a loaded machine. A passing test never waits it out.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    public static void Until(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string text = "")
    {
        if (!Within(Patience, condition))
            Assert.Fail($"Timed out waiting for {text}");
    }

    /// <summary>Most waits are for another thread's next few microseconds, so it yields at first and sleeps only later.</summary>
    public static bool Within(TimeSpan patience, Func<bool> condition)
    {
        for (long start = Stopwatch.GetTimestamp(), tries = 0; !condition(); Thread.Sleep(++tries < 20 ? 0 : tries < 60 ? 1 : 5))
        {
            if (Stopwatch.GetElapsedTime(start) > patience)
                return false;
        }

        return true;
    }
}
