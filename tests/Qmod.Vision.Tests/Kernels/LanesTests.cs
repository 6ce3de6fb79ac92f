using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Qmod.Vision.Tests;

public class LanesTests
{
    [Fact]
    public void TheProcessorsOwnVectorInstructionsAreInUse()
    {
        Assert.True(Vector128.IsHardwareAccelerated);
        Assert.True(RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? AdvSimd.Arm64.IsSupported : Sse41.IsSupported);
    }

    [Fact]
    public void FractionsRoundToNearest()
    {
        Random random = new(1);
        for (int i = 0; i < 2000; i++)
        {
            short value = (short)random.Next(-32767, 32768), fraction = (short)random.Next(32768);
            Assert.Equal((value * fraction + 16384) >> 15,
                Lanes.MultiplyFraction(Vector128.Create(value), Vector128.Create(fraction))[3]);
        }
    }

    [Fact]
    public void TheRoughLogarithmIsWithinItsStatedError()
    {
        for (float value = 1e-4f; value < 1e4; value *= 1.07f)
            Assert.Equal(Math.Log(value), Lanes.RoughLog(Vector128.Create(value))[1], 0.06);
    }
}
