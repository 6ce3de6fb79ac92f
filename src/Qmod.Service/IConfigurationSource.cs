namespace Qmod.Service;

/// <summary>Where <see cref="ServiceHost"/> gets its configuration.</summary>
public interface IConfigurationSource
{
    /// <exception cref="ExplainedException">It cannot be used.</exception>
    ServiceConfiguration Load();

    /// <summary>As <see cref="Load"/>, but gives the last good one in place of one that cannot be used.</summary>
    /// <param name="problem">Why it did so; null if it did not.</param>
    ServiceConfiguration LoadOrRecover(out string? problem);

    /// <summary>The service has taken up the one that was last loaded, which is now the last good one.</summary>
    /// <exception cref="IOException">It could not be kept.</exception>
    void KeepAsGood();
}
