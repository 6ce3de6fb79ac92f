namespace Qmod.Detection;

/// <summary>The features that take a region's trajectories and its two warps, and so most of its time.</summary>
/// <param name="Near">In the newest pair.</param>
/// <param name="Far">Over the long comparison.</param>
/// <param name="Gain">Since the change time, like the rest.</param>
internal readonly record struct WarpFeatures(
    ResidualComparison Near, ResidualComparison Far, float Gain, float Pairs, float Travel, float Straightness)
{
    public void CopyTo(float[] inputs)
    {
        inputs.At(RegionFeature.ResidualRatio) = Near.LogRatio;
        inputs.At(RegionFeature.LongResidualRatio) = Far.LogRatio;
        inputs.At(RegionFeature.ObjectResidual) = Near.ObjectResidual;
        inputs.At(RegionFeature.LongObjectResidual) = Far.ObjectResidual;
        inputs.At(RegionFeature.RegionGain) = (Near.Gain + Far.Gain) / 2;
        inputs.At(RegionFeature.SurroundGain) = (Near.Surround.WeakestSide + Far.Surround.WeakestSide) / 2;
        inputs.At(RegionFeature.Attachment) = (Near.Surround.Attachment + Far.Surround.Attachment) / 2;
        inputs.At(RegionFeature.GainSinceChange) = Gain;
        inputs.At(RegionFeature.PairsSinceChange) = Pairs;
        inputs.At(RegionFeature.TravelSinceChange) = Travel;
        inputs.At(RegionFeature.StraightnessSinceChange) = Straightness;
    }
}
