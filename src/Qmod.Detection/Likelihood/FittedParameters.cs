using System.Globalization;

namespace Qmod.Detection;

/// <summary>The two log-likelihood ratios of object against scenery, as <c>./build.sh fit</c> wrote them.</summary>
/// <param name="Cell">For one cell. It proposes regions.</param>
/// <param name="Region">For one region in one frame. log Λ is its sum.</param>
internal sealed record FittedParameters(Perceptron Cell, Perceptron Region)
{
    public static FittedParameters BuiltIn { get; } = ReadBuiltIn();

    /// <summary>Each line is a network, a row's name, and numbers. An input that has no line has no weight.</summary>
    public static FittedParameters Parse(string text)
    {
        Dictionary<(string Network, string Name), float[]> rows = text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith('#'))
            .Select(line => line.Split(' '))
            .ToDictionary(
                words => (words[0], words[1]),
                words => Array.ConvertAll(words[2..], word => float.Parse(word, CultureInfo.InvariantCulture)));
        return new FittedParameters(Network("cell", Features.OfCell), Network("region", Features.OfRegion));

        Perceptron Network(string network, string[] inputs)
        {
            float[] biases = rows[(network, "bias")];
            float[] weights = [.. inputs.SelectMany(input => rows.GetValueOrDefault((network, input), new float[biases.Length]))];
            return new Perceptron(weights, biases, rows[(network, "output")], rows[(network, "offset")][0]);
        }
    }

    private static FittedParameters ReadBuiltIn()
    {
        using StreamReader reader = new(typeof(FittedParameters).Assembly.GetManifestResourceStream("fitted.txt")!);
        return Parse(reader.ReadToEnd());
    }
}
