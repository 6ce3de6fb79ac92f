namespace Qmod.Classification;

/// <summary>One SSD head. For each of a cell's anchors it has a box's four offsets, and each kept label's logit.</summary>
internal readonly record struct Head(FeatureMap Offsets, FeatureMap Logits);

/// <summary>The model's layers up to its last head in use, bound to feature maps for one input size.</summary>
internal sealed class Network
{
    private readonly List<ILayer> layers = [];

    public Network(PlanePool pool, int side, int headCount)
    {
        TfliteModel model = TfliteModel.BuiltIn;
        List<Operation> all = model.ReadOperations();

        // The graph reshapes each head's two maps as soon as it has them.
        int[] outputs =
            [.. all.Where(step => step.Operator == Operator.Reshape).Take(2 * headCount).Select(step => step.Inputs[0])];
        Operation[] operations =
            [.. all[..(all.FindIndex(step => step.Output == outputs[^1]) + 1)].Where(step => step.Operator != Operator.Reshape)];

        Input = FeatureMap.Take(pool, side, NetworkInput.Channels, FixedPoint.Unit);
        Dictionary<int, FeatureMap> maps = new() { [model.Input] = Input };
        MapRecycler recycler = new(pool);
        foreach ((int index, Operation step) in operations.Index())
        {
            FeatureMap input = maps[step.Inputs[0]], output;
            if (step.Operator == Operator.Add)
            {
                output = recycler.Take(input.Side, input.Channels, FixedPoint.Linear);
                layers.Add(new Addition(input, maps[step.Inputs[1]], output));
            }
            else
            {
                bool givesLogits = Array.IndexOf(outputs, step.Output) % 2 == 1;
                Filters filters = givesLogits ? Labels.Keep(model.FiltersOf(step)) : model.FiltersOf(step);
                output = recycler.Take(
                    filters.OutputSide(input.Side), filters.OutputChannels, step.HasRelu6 ? FixedPoint.Relu6 : FixedPoint.Linear);
                layers.Add(step.Operator == Operator.Convolution
                    ? new Convolution(pool, filters, input, output)
                    : new DepthwiseConvolution(pool, filters, input, output));
            }

            maps[step.Output] = output;
            foreach (int tensor in step.Inputs.Where(maps.ContainsKey))
            {
                if (tensor != model.Input && !operations.Skip(index + 1).Any(later => later.Inputs.Contains(tensor)))
                    recycler.Return(maps[tensor]);
            }
        }

        Heads = [.. outputs.Chunk(2).Select(pair => new Head(maps[pair[0]], maps[pair[1]]))];
    }

    public FeatureMap Input { get; }

    /// <summary>From the finest grid to the coarsest.</summary>
    public Head[] Heads { get; }

    public void Run()
    {
        foreach (ILayer layer in layers)
            layer.Run();
    }

    /// <summary>Gives the memory of a map that has had its last reader to a later layer.</summary>
    private sealed class MapRecycler(PlanePool pool)
    {
        private readonly List<FeatureMap> free = [];

        public FeatureMap Take(int side, int channels, FixedPoint format)
        {
            // The one that was freed last is the likeliest to be in the cache.
            int index = free.FindLastIndex(map => map.CanHold(side, channels));
            if (index < 0)
                return FeatureMap.Take(pool, side, channels, format);
            FeatureMap map = free[index];
            free.RemoveAt(index);
            return map.Reshaped(side, channels, format);
        }

        public void Return(FeatureMap map) => free.Add(map);
    }
}
