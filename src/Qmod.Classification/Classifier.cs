namespace Qmod.Classification;

/// <summary>Scores what moves in a crop. It allocates nothing after construction. Not thread-safe.</summary>
public sealed class Classifier : IDisposable
{
    /// <summary>The model's own 300, less 128, so that each layer is padded as it was in training.</summary>
    internal const int InputSide = 172;

    internal const int Heads = 3;

    // A box counts only if it is the thing that moves, and not something that stands behind it or beside it.
    private const float LeastFilled = 0.3f, LeastHeld = 0.3f;

    private readonly PlanePool pool = new();
    private readonly Network network;
    private readonly BoxDecoder decoder;
    private bool isDisposed;

    public Classifier()
    {
        network = new Network(pool, InputSide, Heads);
        decoder = new BoxDecoder(network);
    }

    /// <summary>Native memory held for weights and feature maps.</summary>
    public long PooledBytes => pool.Bytes;

    /// <summary>The same crop gives the same scores on every processor.</summary>
    public Look Look(Crop crop) => Judge(FindBoxes(crop), crop.Mask);

    public void Dispose()
    {
        isDisposed = true;
        pool.Dispose();
    }

    /// <summary>Each class's best score among the boxes that fit the mask.</summary>
    internal static Look Judge(ReadOnlySpan<ScoredBox> boxes, MaskGrid mask)
    {
        Span<float> best = [0, 0, 0, 0];
        foreach (ScoredBox box in boxes)
        {
            if (mask.Overlap(box.From, box.To) is ( >= LeastFilled, >= LeastHeld))
                best[(int)box.Class] = Math.Max(best[(int)box.Class], box.Score);
        }

        return new Look(best[(int)ObjectClass.Person], best[(int)ObjectClass.Vehicle], best[(int)ObjectClass.Animal]);
    }

    internal ReadOnlySpan<ScoredBox> FindBoxes(Crop crop)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        NetworkInput.Fill(crop.Picture, network.Input);
        network.Run();
        return decoder.Decode();
    }
}
