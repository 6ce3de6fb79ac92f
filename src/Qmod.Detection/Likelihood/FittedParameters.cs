using System.Buffers.Text;
using System.Text;

namespace Qmod.Detection;

/// <summary>The two log-likelihood ratios of object against scenery, as <c>./build.sh fit</c> wrote them.</summary>
/// <param name="Cell">For one cell. It proposes regions.</param>
/// <param name="Region">For one region in one frame. log Λ is its sum.</param>
internal sealed record FittedParameters(Perceptron Cell, Perceptron Region)
{
    public static FittedParameters BuiltIn { get; } = ReadBuiltIn();

    /// <summary>Each line is a network, a row's name, and numbers. An input that has no line has no weight.</summary>
    public static FittedParameters Parse(ReadOnlySpan<byte> text)
    {
        Dictionary<(string Network, string Name), float[]> rows = [];
        foreach (Range range in text.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = text[range];
            if (line is [] or [(byte)'#', ..])
                continue;
            string network = Encoding.UTF8.GetString(TakeWord(ref line)), name = Encoding.UTF8.GetString(TakeWord(ref line));
            rows.Add((network, name), Numbers(line));
        }

        return new FittedParameters(Network("cell", Features.OfCell, Features.PerCell), Network("region", Features.OfRegion, 0));

        Perceptron Network(string network, string[] inputs, int planeInputs)
        {
            float[] biases = rows[(network, "bias")];
            float[] weights = [.. inputs.SelectMany(input => rows.GetValueOrDefault((network, input), new float[biases.Length]))];
            return new Perceptron(weights, biases, rows[(network, "output")], rows[(network, "offset")][0], planeInputs);
        }
    }

    private static ReadOnlySpan<byte> TakeWord(ref ReadOnlySpan<byte> line)
    {
        ReadOnlySpan<byte> word = line.IndexOf((byte)' ') is >= 0 and int end ? line[..end] : line;
        line = line[word.Length..].TrimStart((byte)' ');
        return word;
    }

    private static float[] Numbers(ReadOnlySpan<byte> line)
    {
        float[] numbers = new float[line.Count((byte)' ') + 1];
        foreach (ref float number in numbers.AsSpan())
        {
            if (!Utf8Parser.TryParse(TakeWord(ref line), out number, out _))
                throw new FormatException("A fitted parameter is not a number.");
        }

        return numbers;
    }

    private static unsafe FittedParameters ReadBuiltIn()
    {
        using var file = (UnmanagedMemoryStream)typeof(FittedParameters).Assembly.GetManifestResourceStream("fitted.txt")!;
        return Parse(new ReadOnlySpan<byte>(file.PositionPointer, (int)file.Length));
    }
}
