namespace Qmod.Vision;

/// <summary>For each output sample along one axis, the input samples that make it and their weights, which sum to 256.</summary>
/// <remarks>Shrinking averages the area that an output covers. Growing interpolates between sample centres.</remarks>
internal sealed class AxisTaps
{
    public const int One = 256;

    private readonly int[] firsts, starts;
    private readonly ushort[] weights;

    /// <param name="extent">The picture's length in input samples. Chroma of an odd-sized picture ends on a half.</param>
    public AxisTaps(double extent, int outputs)
    {
        (Inputs, Outputs) = ((int)Math.Ceiling(extent), outputs);
        (IsCopy, IsHalving) = (extent == outputs, extent == 2 * outputs);
        (firsts, starts) = (new int[outputs], new int[outputs + 1]);
        List<ushort> all = [];
        double step = extent / outputs;
        for (int output = 0; output < outputs; output++)
        {
            // Linear interpolation is the area average over a window one input wide.
            double length = Math.Max(step, 1);
            double from = Math.Clamp((output + 0.5) * step - length / 2, 0, Inputs - Math.Min(length, Inputs));
            // Rounding the running total, not each weight, keeps a flat picture exactly flat.
            for (int input = (int)from, given = 0; given < One; input++)
            {
                int total = input == Inputs - 1 ? One : (int)Math.Min(One, Math.Round((input + 1 - from) / length * One));
                if (given == 0)
                    firsts[output] = input;
                if (total > 0)
                    all.Add((ushort)(total - given));
                given = total;
            }

            starts[output + 1] = all.Count;
        }

        weights = [.. all];
    }

    public int Inputs { get; }

    public int Outputs { get; }

    public bool IsCopy { get; }

    public bool IsHalving { get; }

    /// <summary>The input that the first of <see cref="Weights"/> applies to. The others follow it.</summary>
    public int First(int output) => firsts[output];

    /// <summary>Each is below <see cref="One"/> unless it is alone.</summary>
    public ReadOnlySpan<ushort> Weights(int output) => weights.AsSpan(starts[output]..starts[output + 1]);
}
