namespace Qmod.Classification;

/// <summary>What one run of the network says of the thing that moves: a score from 0 to 1 for each class.</summary>
public readonly record struct Look(float Person, float Vehicle, float Animal)
{
    /// <summary>Zero for <see cref="ObjectClass.Unknown"/>.</summary>
    public float this[ObjectClass kind] => kind switch
    {
        ObjectClass.Person => Person,
        ObjectClass.Vehicle => Vehicle,
        ObjectClass.Animal => Animal,
        _ => 0,
    };
}
