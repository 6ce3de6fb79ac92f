using System.Numerics;

namespace Qmod.Detection;

/// <summary>What each place has looked like, at a few moments between half a second and half a minute ago.</summary>
internal sealed class BackgroundSamples(PlanePool pool, int columns, int rows)
{
    private const int Slots = 7;

    /// <summary>A newer sample may hold the very object that it would be compared with.</summary>
    private static readonly TimeSpan LeastAge = TimeSpan.FromSeconds(0.5);

    private readonly Appearance[] samples = [.. Enumerable.Range(0, Slots).Select(_ => Appearance.Take(pool, columns, rows))];
    private readonly TimeSpan?[] takenAt = new TimeSpan?[Slots];
    private readonly Plane<float> share = pool.TakeGrid(columns, rows);
    private uint taken;

    public AppearanceDistance Distance { get; } = new(pool, columns, rows);

    public void Reset()
    {
        foreach (Appearance sample in samples)
            sample.Seen.Clear();
        Array.Clear(takenAt);
        taken = 0;
    }

    public void Compare(in Appearance now, ReadOnlySpan<Box> area, TimeSpan time)
    {
        Distance.Begin();
        for (int slot = 0; slot < Slots; slot++)
        {
            // The last slot is filled first, and is all that there is to go on at the start.
            if (takenAt[slot] is not { } then || (time - then < LeastAge && slot < Slots - 1))
                continue;
            Grid.Multiply(now.Seen, samples[slot].Seen, share);
            float exposure = (Grid.Dot(share, now.Luma) + 1) / (Grid.Dot(share, samples[slot].Luma) + 1);
            foreach (Box band in area)
                Distance.Add(now, samples[slot], exposure, band);
        }

        Distance.End();
    }

    /// <summary>Each slot is renewed half as often as the one before, which keeps the samples' ages spread out.</summary>
    /// <param name="scenery">One where no object is in the way. Elsewhere the slot keeps what it has.</param>
    public void Take(in Appearance now, Plane<float> scenery, TimeSpan time)
    {
        int slot = Math.Min(BitOperations.TrailingZeroCount(taken++), Slots - 1);
        Grid.Scale(scenery, 1000, -500, share);
        Pointwise.Clamp(share, 0, 1, share);
        for (int channel = 0; channel < Appearance.Channels; channel++)
            Pointwise.Blend(now[channel], share, samples[slot][channel]);
        takenAt[slot] = time;
    }

    public void Carry(SceneAnchor anchor)
    {
        foreach (Appearance sample in samples)
        {
            for (int channel = 0; channel < Appearance.Channels; channel++)
                anchor.Carry(sample[channel], isWeight: channel == Appearance.Channels - 1);
        }
    }
}
