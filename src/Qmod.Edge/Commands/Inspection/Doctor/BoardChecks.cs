using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;

namespace Qmod.Edge.Commands.Inspection;

internal static class BoardChecks
{
    private const string Topic = "board";

    // No qmod is older, so an earlier date means that the clock has never been set.
    private const int FirstYear = 2026;

    public static IEnumerable<Finding> Run(SystemFiles system)
    {
        string model = system.Read("proc/device-tree/model") ?? system.Read("sys/class/dmi/id/product_name") ?? "unknown model";
        string architecture = RuntimeInformation.OSArchitecture.ToString().ToLowerInvariant();
        string memory = long.TryParse(system.Field("proc/meminfo", "MemTotal:")?.Split(' ')[0], out long kilobytes)
            ? $", {kilobytes / 1024} MB"
            : "";
        string release = system.Field("etc/os-release", "PRETTY_NAME=") ?? "Linux";
        yield return Finding.Ok(Topic, $"{model}: {architecture}, {Environment.ProcessorCount} cores{memory}") with
        {
            Details = [$"{release}, kernel {system.Read("proc/sys/kernel/osrelease") ?? "unknown"}"],
        };

        yield return AdvSimd.Arm64.IsSupported ? Finding.Ok("vectors", "NEON is in use")
            : Vector128.IsHardwareAccelerated ? Finding.Ok("vectors", "SSE is in use; NEON is for arm64")
            : Finding.Problem(
                "vectors", "no vector instructions are in use, so detection is slow", "Unset DOTNET_EnableHWIntrinsic.");

        if (DateTime.UtcNow.Year < FirstYear)
        {
            yield return Finding.Warning(
                "clock", $"the date is {DateTime.Now:yyyy-MM-dd}, so events get wrong times; their order stays right",
                "Connect a network and run 'sudo timedatectl set-ntp true', or fit a real-time clock.");
        }
    }
}
