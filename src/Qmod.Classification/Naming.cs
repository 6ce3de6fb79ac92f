namespace Qmod.Classification;

/// <summary>Decides when one object is looked at, and what its looks make it. A name is never taken back.</summary>
/// <remarks>An age is the time since the object's event began, at the frame from which the crop is cut.</remarks>
public sealed class Naming
{
    // The model knows only cats, dogs and cattle. Other animals score low, but still well above scenery.
    private const float LeastScore = 0.4f, LeastAnimalScore = 0.3f;

    /// <summary>It is sure after this many looks with a name. The later ones find a dog, or a person who crouched.</summary>
    private const int LooksToBeSure = 5;

    // Between these, the gap is a quarter of the age.
    private static readonly TimeSpan ShortestGap = TimeSpan.FromSeconds(0.2), LongestGap = TimeSpan.FromSeconds(2);

    private bool isPerson, isVehicle, isAnimal;
    private int namingLooks, personLooks;
    private TimeSpan nextLook;
    private Box? firstVehicleBox;

    /// <summary>The first of its names in the order person, vehicle, animal.</summary>
    public ObjectClass Class => isPerson ? ObjectClass.Person
        : isVehicle ? ObjectClass.Vehicle
        : isAnimal ? ObjectClass.Animal : ObjectClass.Unknown;

    private bool IsSure => namingLooks >= LooksToBeSure;

    /// <summary>One object may have several names: a cyclist, or a person with a dog.</summary>
    public bool Is(ObjectClass kind) => kind switch
    {
        ObjectClass.Person => isPerson,
        ObjectClass.Vehicle => isVehicle,
        ObjectClass.Animal => isAnimal,
        _ => Class == ObjectClass.Unknown,
    };

    /// <summary>Ask only while the object moves and no look at it is under way. It stays true until a look is added.</summary>
    /// <remarks>A sure vehicle is still looked at now and then, as a driver who gets out may go on with its event.</remarks>
    public bool WantsLook(TimeSpan age) => age >= nextLook && (!IsSure || Class == ObjectClass.Vehicle);

    public void Add(TimeSpan age, Look look)
    {
        bool person = look.Person >= LeastScore, animal = look.Animal >= LeastAnimalScore, vehicle = false;
        if (look.Vehicle >= LeastScore)
        {
            // Leaves or a shadow can cover a parked car so well that the mask fits it.
            firstVehicleBox ??= look.VehicleBox;
            vehicle = isVehicle || HasMoved(firstVehicleBox.Value, look.VehicleBox);
        }

        // A fox scores nearly as high for a person, so one look is not enough to make an animal one.
        personLooks += person ? 1 : 0;
        (isPerson, isVehicle, isAnimal) =
            (isPerson || personLooks > (isAnimal ? 1 : 0), isVehicle || vehicle, isAnimal || animal);
        namingLooks += person || vehicle || animal ? 1 : 0;
        nextLook = age + (IsSure ? LongestGap : new TimeSpan(Math.Clamp(age.Ticks / 4, ShortestGap.Ticks, LongestGap.Ticks)));
    }

    /// <summary>Their intersection over their union is under a half.</summary>
    private static bool HasMoved(Box from, Box to) => 3 * from.Intersect(to).Area < from.Area + to.Area;
}
