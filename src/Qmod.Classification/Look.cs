namespace Qmod.Classification;

/// <summary>What one run of the network says of the thing that moves: a score from 0 to 1 for each class.</summary>
public readonly record struct Look(float Person, float Vehicle, float Animal)
{
    /// <summary>Where the best vehicle is, in the frame's pixels. A parked one is at the same place in every look.</summary>
    public Box VehicleBox { get; init; }

    /// <summary>Zero for <see cref="ObjectClass.Unknown"/>.</summary>
    public float this[ObjectClass kind] => kind switch
    {
        ObjectClass.Person => Person,
        ObjectClass.Vehicle => Vehicle,
        ObjectClass.Animal => Animal,
        _ => 0,
    };
}
