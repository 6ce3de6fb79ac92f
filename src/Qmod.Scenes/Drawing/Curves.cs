namespace Qmod.Scenes;

/// <summary>Smooth functions of time.</summary>
internal static class Curves
{
    /// <summary>0 up to 0, 1 from 1, and smooth between.</summary>
    public static float Step(double position)
    {
        float share = (float)Math.Clamp(position, 0, 1);
        return share * share * (3 - 2 * share);
    }

    /// <summary>From 0 up to 1 and back in each whole turn.</summary>
    public static float ThereAndBack(double turns) => (float)(0.5 - 0.5 * Math.Cos(Math.Tau * turns));

    /// <summary>An irregular swing about zero, mostly within ±1, about once a turn. It never repeats.</summary>
    public static float Wobble(double turns, Dice dice)
    {
        double sum = 0;
        for (int i = 0; i < 3; i++)
            sum += Math.Sin(Math.Tau * (turns * (0.55 + 0.5 * i) * dice.Between(0.8f, 1.2f) + dice.Between(0, 1))) / (1.5 + i);
        return (float)sum;
    }
}
