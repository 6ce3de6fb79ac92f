using System.Collections.ObjectModel;

namespace Qmod.Capture;

internal static class ValueList
{
    /// <summary>A copy that equals any other with the same items, so that a record which holds it compares by value.</summary>
    public static IReadOnlyList<T> Of<T>(IEnumerable<T> items) => new Copy<T>([.. items]);

    private sealed class Copy<T>(T[] items) : ReadOnlyCollection<T>(items)
    {
        public override bool Equals(object? obj) => obj is Copy<T> other && this.SequenceEqual(other);

        public override int GetHashCode() => Count;
    }
}
