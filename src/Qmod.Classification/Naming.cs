namespace Qmod.Classification;

/// <summary>Decides when one object is looked at, and what its looks make it. A name is never taken back.</summary>
/// <remarks>An age is the time since the object's event began, at the frame from which the crop is cut.</remarks>
public sealed class Naming
{
    private const float Sure = 0.45f;

    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.2), LongestGap = TimeSpan.FromSeconds(5);

    private TimeSpan next;
    private int names;

    /// <summary>The first of its names in the order person, vehicle, animal.</summary>
    public ObjectClass Class => Is(ObjectClass.Person) ? ObjectClass.Person
        : Is(ObjectClass.Vehicle) ? ObjectClass.Vehicle
        : Is(ObjectClass.Animal) ? ObjectClass.Animal : ObjectClass.Unknown;

    /// <summary>One object may have several names: a cyclist, or a person with a dog.</summary>
    public bool Is(ObjectClass kind) => kind == ObjectClass.Unknown ? names == 0 : (names & 1 << (int)kind) != 0;

    /// <summary>Ask only while the object moves and no look at it is under way. It stays true until a look is added.</summary>
    public bool WantsLook(TimeSpan age) => names == 0 && age >= next;

    public void Add(TimeSpan age, Look look)
    {
        for (ObjectClass kind = ObjectClass.Person; kind <= ObjectClass.Animal; kind++)
            names |= look[kind] >= Sure ? 1 << (int)kind : 0;
        next = age + TimeSpan.FromTicks(Math.Clamp(age.Ticks / 4, ShortestGap.Ticks, LongestGap.Ticks));
    }
}
