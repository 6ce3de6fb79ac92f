namespace Qmod.Integrations;

/// <summary>A value that stays hidden when the settings that hold it are printed.</summary>
public sealed class Secret<T>(T value)
{
    public T Reveal() => value;

    public override string ToString() => "(hidden)";
}
