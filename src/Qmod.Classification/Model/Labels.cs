namespace Qmod.Classification;

/// <summary>Those of the model's labels that are used, and the class of each.</summary>
internal static class Labels
{
    private const int InModel = 24;

    /// <summary>Person; bicycle, vehicle and car; cattle, cat and dog.</summary>
    public static readonly (int Number, ObjectClass Class)[] Kept =
    [
        (4, ObjectClass.Person),
        (1, ObjectClass.Vehicle), (18, ObjectClass.Vehicle), (23, ObjectClass.Vehicle),
        (6, ObjectClass.Animal), (8, ObjectClass.Animal), (20, ObjectClass.Animal),
    ];

    /// <summary>Of a head's filters, one for each anchor and label, those of the kept labels.</summary>
    public static Filters Keep(Filters all)
    {
        int count = all.Biases.Length / InModel * Kept.Length, length = all.Weights.Length / all.Biases.Length;
        Half[] weights = new Half[count * length], biases = new Half[count];
        for (int index = 0; index < count; index++)
        {
            int filter = index / Kept.Length * InModel + Kept[index % Kept.Length].Number;
            all.Weights.Slice(filter * length, length).CopyTo(weights.AsSpan(index * length));
            biases[index] = all.Biases[filter];
        }

        return new Filters(weights, biases, all.Size, all.Stride);
    }
}
