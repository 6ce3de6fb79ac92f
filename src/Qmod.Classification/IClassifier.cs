namespace Qmod.Classification;

/// <summary>What the service needs of a <see cref="Classifier"/>, so that its tests can say who came.</summary>
public interface IClassifier : IDisposable
{
    Look Look(Crop crop);
}
