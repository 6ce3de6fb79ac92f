using System.Runtime.CompilerServices;

namespace Qmod.Vision;

/// <summary>A fitted function of named inputs: a weighted sum of ramps, each of a weighted sum of the inputs.</summary>
public sealed unsafe class Perceptron
{
    /// <summary>Units are evaluated this many at a time, which is what the vector registers hold.</summary>
    public const int UnitQuantum = 8;

    private readonly float[] weights, biases, outputs;
    private readonly Vector128<float>[] splatWeights;
    private readonly float offset;

    /// <param name="weights">A row of all units for each input.</param>
    /// <param name="planeInputs">How many of the inputs may be given as planes.</param>
    public Perceptron(float[] weights, float[] biases, float[] outputs, float offset, int planeInputs)
    {
        if (biases.Length == 0 || biases.Length % UnitQuantum != 0 || outputs.Length != biases.Length
            || weights.Length % biases.Length != 0)
        {
            throw new ArgumentException($"Each row needs the same number of units, a multiple of {UnitQuantum}.");
        }

        (this.weights, this.biases, this.outputs, this.offset) = (weights, biases, outputs, offset);
        splatWeights = Array.ConvertAll(weights[..(planeInputs * Units)], Vector128.Create);
    }

    public int Inputs => weights.Length / Units;

    private int Units => biases.Length;

    public float Evaluate(ReadOnlySpan<float> inputs)
    {
        Span<float> sums = stackalloc float[Units];
        Start(inputs, 0, sums);
        float total = offset;
        for (int unit = 0; unit < Units; unit++)
            total += Math.Max(0, sums[unit]) * outputs[unit];
        return total;
    }

    /// <summary>Evaluates every cell of a box of whole vectors.</summary>
    /// <param name="planes">The first inputs. All have the destination's shape.</param>
    /// <param name="shared">The other inputs, which are the same for all cells.</param>
    public void Evaluate(ReadOnlySpan<Plane<float>> planes, ReadOnlySpan<float> shared, Box band, Plane<float> destination)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(planes.Length * Units, splatWeights.Length);
        Span<float> starts = stackalloc float[Units];
        Start(shared, planes.Length, starts);
        float** rows = stackalloc float*[planes.Length];
        Plane<float> part = destination.Window(band);
        part.Fill(offset);
        fixed (Vector128<float>* allWeights = splatWeights)
        fixed (float* start = starts, output = outputs)
        {
            for (int y = band.Top; y < band.Bottom; y++)
            {
                for (int input = 0; input < planes.Length; input++)
                    rows[input] = planes[input].Row(y) + band.Left;
                for (int unit = 0; unit < Units; unit += UnitQuantum)
                    AddUnits(rows, planes.Length, allWeights + unit, start + unit, output + unit, part.RowSpan(y - band.Top));
            }
        }
    }

    private void Start(ReadOnlySpan<float> inputs, int first, Span<float> sums)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(first + inputs.Length, Inputs);
        biases.CopyTo(sums);
        nint units = Units;
        fixed (float* allWeights = weights, to = sums)
        {
            float* row = allWeights + first * units;
            foreach (float input in inputs)
            {
                Vector128<float> value = Vector128.Create(input);
                for (nint unit = 0; unit < units; unit += UnitQuantum)
                {
                    (Vector128.Load(to + unit) + Vector128.Load(row + unit) * value).Store(to + unit);
                    (Vector128.Load(to + unit + 4) + Vector128.Load(row + unit + 4) * value).Store(to + unit + 4);
                }

                row += units;
            }
        }
    }

    private void AddUnits(float** rows, nint inputs, Vector128<float>* first, float* start, float* output, Span<float> row)
    {
        nint units = Units;
        fixed (float* to = row)
        {
            for (nint x = 0, width = row.Length; x < width; x += 4)
            {
                Vector128<float> a = Vector128.Create(start[0]), b = Vector128.Create(start[1]), c = Vector128.Create(start[2]);
                Vector128<float> d = Vector128.Create(start[3]), e = Vector128.Create(start[4]), f = Vector128.Create(start[5]);
                Vector128<float> g = Vector128.Create(start[6]), h = Vector128.Create(start[7]);
                Vector128<float>* weight = first;
                for (nint input = 0; input < inputs; input++, weight += units)
                {
                    Vector128<float> value = Vector128.Load(rows[input] + x);
                    Vector128<float> w0 = weight[0], w1 = weight[1], w2 = weight[2], w3 = weight[3];
                    (w0, w1, w2, w3) = (w0 * value, w1 * value, w2 * value, w3 * value);
                    (a, b, c, d) = (a + w0, b + w1, c + w2, d + w3);
                    (w0, w1, w2, w3) = (weight[4], weight[5], weight[6], weight[7]);
                    (w0, w1, w2, w3) = (w0 * value, w1 * value, w2 * value, w3 * value);
                    (e, f, g, h) = (e + w0, f + w1, g + w2, h + w3);
                }

                (Vector128.Load(to + x) + Ramp(a, output[0]) + Ramp(b, output[1]) + Ramp(c, output[2]) + Ramp(d, output[3])
                    + Ramp(e, output[4]) + Ramp(f, output[5]) + Ramp(g, output[6]) + Ramp(h, output[7])).Store(to + x);
            }
        }
    }

    [MethodImpl(Lanes.Inline)]
    private static Vector128<float> Ramp(Vector128<float> sum, float output) => Vector128.MaxNative(sum, default) * output;
}
