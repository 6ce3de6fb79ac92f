using System.Runtime.InteropServices;

namespace Qmod.Classification;

/// <summary>TensorFlow Lite's numbers for the operators that are run or followed.</summary>
internal enum Operator : byte
{
    Add = 0,
    Convolution = 3,
    DepthwiseConvolution = 4,
    Dequantize = 6,
    Reshape = 22,
}

/// <summary>A node of the graph. Tensors go by their numbers; a convolution's inputs are its map, weights and biases.</summary>
internal sealed record Operation(Operator Operator, int[] Inputs, int Output, int Stride, bool HasRelu6);

/// <summary>Reads the embedded model where it lies. The build has checked its hash, so it is trusted.</summary>
internal readonly ref struct TfliteModel
{
    // Field numbers in TensorFlow Lite's schema.
    private const int ModelCodes = 1, ModelGraphs = 2, ModelBuffers = 4;
    private const int GraphTensors = 0, GraphInputs = 1, GraphOperators = 3;
    private const int TensorShape = 0, TensorBuffer = 2, BufferData = 0, CodeBuiltIn = 0;
    private const int OperatorCode = 0, OperatorInputs = 1, OperatorOutputs = 2, OperatorOptions = 4;
    private const int OptionsStride = 1, ConvolutionActivation = 3, DepthwiseActivation = 4;
    private const byte Relu6 = 3;

    private readonly FlatTable model, graph;

    private TfliteModel(ReadOnlySpan<byte> file)
    {
        model = FlatTable.Root(file);
        graph = model.Table(ModelGraphs, 0);
    }

    public static unsafe TfliteModel BuiltIn
    {
        get
        {
            // A resource is part of the mapped binary, and outlasts its stream.
            using var stream = (UnmanagedMemoryStream)typeof(TfliteModel).Assembly.GetManifestResourceStream("ssd.tflite")!;
            return new TfliteModel(new ReadOnlySpan<byte>(stream.PositionPointer, (int)stream.Length));
        }
    }

    public int Input => graph.Vector<int>(GraphInputs)[0];

    /// <summary>In an order in which they can run. A tensor of weights goes by the number of its 16-bit original.</summary>
    public List<Operation> ReadOperations()
    {
        List<Operation> operations = [];
        Dictionary<int, int> originals = [];
        for (int index = 0; index < graph.Count(GraphOperators); index++)
        {
            FlatTable node = graph.Table(GraphOperators, index);
            Operator kind = model.Table(ModelCodes, node.Scalar<int>(OperatorCode)).Scalar<Operator>(CodeBuiltIn);
            int[] inputs =
                [.. node.Vector<int>(OperatorInputs).ToArray().Select(input => originals.GetValueOrDefault(input, input))];
            int output = node.Vector<int>(OperatorOutputs)[0];
            if (kind == Operator.Dequantize)
            {
                originals[output] = inputs[0];
            }
            else if (kind is Operator.Convolution or Operator.DepthwiseConvolution)
            {
                FlatTable options = node.Table(OperatorOptions);
                byte activation =
                    options.Scalar<byte>(kind == Operator.Convolution ? ConvolutionActivation : DepthwiseActivation);
                operations.Add(new Operation(kind, inputs, output, options.Scalar<int>(OptionsStride), activation == Relu6));
            }
            else
            {
                operations.Add(new Operation(kind, inputs, output, Stride: 1, HasRelu6: false));
            }
        }

        return operations;
    }

    public Filters FiltersOf(Operation convolution) => new(
        Values(convolution.Inputs[1]), Values(convolution.Inputs[2]),
        size: graph.Table(GraphTensors, convolution.Inputs[1]).Vector<int>(TensorShape)[1], convolution.Stride);

    private ReadOnlySpan<Half> Values(int tensor) => MemoryMarshal.Cast<byte, Half>(
        model.Table(ModelBuffers, graph.Table(GraphTensors, tensor).Scalar<int>(TensorBuffer)).Vector<byte>(BufferData));
}
