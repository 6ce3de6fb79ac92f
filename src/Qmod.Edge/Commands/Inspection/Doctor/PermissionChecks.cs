using Qmod.Capture;
using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands.Inspection;

internal static class PermissionChecks
{
    private const string Topic = "permissions";
    private const Access Use = Access.Read | Access.Write;

    public static IEnumerable<Finding> Run(Account account, ServiceConfiguration configuration, IReadOnlyList<VideoNode> nodes)
    {
        string source = configuration.Camera.Source;
        IEnumerable<string> cameras = nodes
            .Where(node => source.StartsWith('/') ? node.Path == CameraSurvey.Resolve(source) : node.Kind != NodeKind.Other)
            .Take(source.Contains("://", StringComparison.Ordinal) ? 0 : 1)
            .Select(node => node.Path);
        bool isFurther = configuration.CameraName != ServiceConfiguration.MainCamera;
        Finding?[] findings =
        [
            .. cameras.Concat(GpioChecks.Devices(configuration)).Select(device => CheckDevice(account, device)),
            configuration.File is { } file && (isFurther || ConfigurationLoader.SearchPath.Contains(file))
                ? CheckFile(account, file)
                : null,
            configuration.Storage.SaveEvents ? CheckStorage(account, Path.GetFullPath(configuration.Storage.Directory)) : null,
        ];
        Finding allWell = Finding.Ok(Topic, $"user {account.Name} has what it needs");
        foreach (Finding finding in findings.OfType<Finding>().DefaultIfEmpty(allWell))
            yield return finding;
    }

    internal static Finding? CheckDevice(Account account, string device)
    {
        if (account.Obstacle(device, Use) is null)
            return null;
        string remedy = account.GroupFor(device, Use) is { } group
            ? $"Run 'sudo usermod -aG {group} {account.Name}', then restart the service or log in again."
            : "Install qmod's package, which has the udev rules, then run: sudo udevadm trigger";
        return Finding.Problem(Topic, $"user {account.Name} may not use {device}", remedy);
    }

    internal static Finding? CheckStorage(Account account, string directory)
    {
        // systemd makes the default folder for the service.
        string state = new ServiceConfiguration().Storage.Directory;
        bool isInState = $"{directory}/".StartsWith($"{state}/", StringComparison.Ordinal);
        if (isInState && account.Name == "qmod" && !Directory.Exists(state))
            return null;
        string existing = DiskChecks.NearestExisting(directory);
        return account.Obstacle(existing, Access.Write | Access.Enter) switch
        {
            null => null,
            string obstacle when obstacle != existing => Finding.Problem(
                Topic, $"user {account.Name} may not enter {obstacle}", "Set storage.directory to a folder outside it."),
            _ => Finding.Problem(Topic, $"user {account.Name} may not write to {directory}",
                $"Run: sudo install -d -o {account.Name} {Quote(directory)}"),
        };
    }

    private static Finding? CheckFile(Account account, string file) => account.Obstacle(file, Access.Read) is { } obstacle
        ? Finding.Problem(Topic, $"user {account.Name} may not read {file}",
            $"Run: sudo chgrp {account.Name} {obstacle} && sudo chmod g+rX {obstacle}")
        : null;

    private static string Quote(string path) =>
        path.All(letter => char.IsAsciiLetterOrDigit(letter) || "/._-".Contains(letter))
            ? path
            : $"'{path.Replace("'", @"'\''")}'";
}
