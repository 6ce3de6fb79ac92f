namespace Qmod.Service;

public static class ArmFile
{
    /// <summary>Each file that is named with <c>--config</c> has a record of its own, so no service disarms another.</summary>
    public static string For(string stateDirectory, string? namedConfiguration) => Path.Combine(
        stateDirectory, namedConfiguration is null ? "arm.json" : $"arm-{Text.Hash(Path.GetFullPath(namedConfiguration))}.json");
}
