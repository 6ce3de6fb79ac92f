namespace Qmod.Integrations;

/// <summary>A value that stays hidden when the settings that hold it are printed.</summary>
internal sealed class Secret<T>(T value)
{
    public T Reveal() => value;

    public override string ToString() => "(hidden)";
}
