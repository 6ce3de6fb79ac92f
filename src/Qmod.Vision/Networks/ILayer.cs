namespace Qmod.Vision;

/// <summary>A step of a network, bound to the feature maps that it reads and writes.</summary>
public interface ILayer
{
    void Run();
}
