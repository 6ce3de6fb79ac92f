namespace Qmod.Classification;

/// <summary>Scores what moves in a crop. It allocates nothing after construction. Not thread-safe.</summary>
public sealed class Classifier : IClassifier
{
    /// <summary>The model's own 300, less 128, so that each layer is padded as it was in training.</summary>
    internal const int InputSide = 172;

    /// <summary>Of six. The others find objects larger than a crop's, and hold half of the weights.</summary>
    internal const int Heads = 2;

    // A box counts only if it is the thing that moves, and not something that stands behind it or beside it.
    // A person or an animal may be one of a group under one mask, and so may hold less of it.
    private const float LeastFilled = 0.3f, LeastHeld = 0.15f, LeastHeldByVehicle = 0.3f;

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
    public Look Look(Crop crop) => Judge(FindBoxes(crop), crop);

    public void Dispose()
    {
        isDisposed = true;
        pool.Dispose();
    }

    /// <summary>Each class's best score among the boxes that fit the mask.</summary>
    internal static Look Judge(ReadOnlySpan<ScoredBox> boxes, Crop crop)
    {
        ScoredBox vehicle = Best(boxes, ObjectClass.Vehicle, crop.Mask, LeastHeldByVehicle);
        float person = Best(boxes, ObjectClass.Person, crop.Mask, LeastHeld).Score;
        float animal = Best(boxes, ObjectClass.Animal, crop.Mask, LeastHeld).Score;
        return new Look(person, vehicle.Score, animal) { VehicleBox = vehicle.Score > 0 ? crop.Locate(vehicle) : default };
    }

    private static ScoredBox Best(ReadOnlySpan<ScoredBox> boxes, ObjectClass kind, MaskGrid mask, float leastHeld)
    {
        ScoredBox best = default;
        foreach (ScoredBox box in boxes)
        {
            if (box.Class != kind || box.Score <= best.Score)
                continue;
            (float filled, float held) = mask.Overlap(box.From, box.To);
            if (filled >= LeastFilled && held >= leastHeld)
                best = box;
        }

        return best;
    }

    internal ReadOnlySpan<ScoredBox> FindBoxes(Crop crop)
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        NetworkInput.Fill(crop.Picture, network.Input);
        network.Run();
        return decoder.Decode();
    }
}
