using Qmod.Classification;
using Qmod.Storage;
using Qmod.Vision;

namespace Qmod.Service.Tests;

/// <summary>Names the visitor that is in the middle of the crop.</summary>
internal sealed class ScriptedClassifier(Func<World> look) : IClassifier
{
    private int looks;

    public Look Look(Crop crop)
    {
        string? name = look().Visitors.Find(visitor => visitor.Place == (crop.Part.Left + 32) / 64)?.Class;
        float Score(string wanted) => name == wanted ? 0.9f : 0;
        return new Look(Score(Classes.Person), Score(Classes.Vehicle), Score(Classes.Animal))
        {
            VehicleBox = new Box(0, 0, 10, 10).Shift(10 * looks++, 0),
        };
    }

    public void Dispose()
    {
    }
}
