using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>Applies every filter to every row of a matrix. Nearly all of a network's time goes here.</summary>
internal static unsafe class MatrixProduct
{
    /// <summary>Rows are read and written up to a multiple of this.</summary>
    public const int TileRows = 4;

    /// <summary>A row's length is a multiple of this.</summary>
    public const int TermQuantum = 4;

    /// <summary>Half of the boards' first-level cache.</summary>
    private const int BlockBytes = 16 << 10;

    /// <summary>The rows that stay in the cache while the weights stream past.</summary>
    public static int BlockRows(int terms) => Math.Clamp(BlockBytes / sizeof(short) / terms & -TileRows, TileRows, 64);

    public static void Apply(in QuantizedFilters filters, short* rows, int count, short* destination)
    {
        for (int first = 0; first < filters.Outputs; first += Filters.Group)
            ApplyGroup(filters, first, rows, rows + count * filters.Terms, destination + first);
    }

    // Four rows by eight filters: the most sums that stay in SSE's registers.
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private static void ApplyGroup(in QuantizedFilters filters, nint first, short* rows, short* end, short* destination)
    {
        nint terms = filters.Terms, outputs = filters.Outputs;
        short* group = filters.Weights + first * terms, groupEnd = group + Filters.Group * terms;
        int* biases = filters.Biases + first;
        float* scales = filters.Scales + first;
        for (; rows < end; rows += TileRows * terms, destination += TileRows * outputs)
        {
            Vector128<int> low0 = Vector128.Load(biases), low1 = low0, low2 = low0, low3 = low0;
            Vector128<int> high0 = Vector128.Load(biases + 4), high1 = high0, high2 = high0, high3 = high0;
            short* row0 = rows, row1 = row0 + terms, row2 = row1 + terms, row3 = row2 + terms, weights = group;
            do
            {
                Step(row0, row1, row2, row3, weights,
                    ref low0, ref high0, ref low1, ref high1, ref low2, ref high2, ref low3, ref high3);
                Step(row0 + 2, row1 + 2, row2 + 2, row3 + 2, weights + PairedLanes.Step,
                    ref low0, ref high0, ref low1, ref high1, ref low2, ref high2, ref low3, ref high3);
                row0 += TermQuantum;
                row1 += TermQuantum;
                row2 += TermQuantum;
                row3 += TermQuantum;
                weights += TermQuantum * Filters.Group;
            }
            while (weights < groupEnd);

            Vector128<short> minimum = Vector128.Create(filters.Format.Minimum);
            Vector128<short> maximum = Vector128.Create(filters.Format.Maximum);
            QuantizedFilters.Rescale(low0, high0, scales, minimum, maximum).Store(destination);
            QuantizedFilters.Rescale(low1, high1, scales, minimum, maximum).Store(destination + outputs);
            QuantizedFilters.Rescale(low2, high2, scales, minimum, maximum).Store(destination + 2 * outputs);
            QuantizedFilters.Rescale(low3, high3, scales, minimum, maximum).Store(destination + 3 * outputs);
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static void Step(short* row0, short* row1, short* row2, short* row3, short* weights,
        ref Vector128<int> low0, ref Vector128<int> high0, ref Vector128<int> low1, ref Vector128<int> high1,
        ref Vector128<int> low2, ref Vector128<int> high2, ref Vector128<int> low3, ref Vector128<int> high3)
    {
        Vector128<short> front = Vector128.Load(weights), back = Vector128.Load(weights + Filters.Group);
        Vector128<short> pair0 = PairedLanes.LoadPair(row0), pair1 = PairedLanes.LoadPair(row1);
        Vector128<short> pair2 = PairedLanes.LoadPair(row2), pair3 = PairedLanes.LoadPair(row3);
        PairedLanes.AddFirst(pair0, front, ref low0, ref high0);
        PairedLanes.AddFirst(pair1, front, ref low1, ref high1);
        PairedLanes.AddFirst(pair2, front, ref low2, ref high2);
        PairedLanes.AddFirst(pair3, front, ref low3, ref high3);
        PairedLanes.AddSecond(pair0, back, ref low0, ref high0);
        PairedLanes.AddSecond(pair1, back, ref low1, ref high1);
        PairedLanes.AddSecond(pair2, back, ref low2, ref high2);
        PairedLanes.AddSecond(pair3, back, ref low3, ref high3);
    }
}
