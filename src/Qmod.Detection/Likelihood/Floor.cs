namespace Qmod.Detection;

/// <summary>What is added to a measure of each unit before its logarithm is taken: about what noise alone gives.</summary>
internal static class Floor
{
    public const float Residual = ResidualMeter.LeastNoise, Gain = 0.2f, Colour = 0.005f, Share = 0.02f;
    public const float Pixels = 0.5f, PixelsASecond = 3, Seconds = 0.1f, Breadths = 0.1f;
}
