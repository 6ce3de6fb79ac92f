namespace Qmod.Integrations;

/// <summary>Learns what is too large for a broker. One hangs up on such a message, and cannot say why in MQTT 3.1.1.</summary>
internal sealed class SizeLimit
{
    private int strikes, smallestStruck = int.MaxValue;

    /// <summary>A message of this many bytes is not sent.</summary>
    public int Bytes { get; private set; } = int.MaxValue;

    /// <summary>The connection has ended during a message, after all before it had gone.</summary>
    /// <param name="allowed">How often that may be chance.</param>
    /// <returns>Whether there is a new limit.</returns>
    public bool Strike(int bytes, int allowed)
    {
        smallestStruck = Math.Min(smallestStruck, bytes);
        if (++strikes <= allowed)
            return false;
        (Bytes, strikes, smallestStruck) = (smallestStruck, 0, int.MaxValue);
        return true;
    }

    public void Passed(int bytes)
    {
        if (bytes >= smallestStruck)
            (strikes, smallestStruck) = (0, int.MaxValue);
    }
}
