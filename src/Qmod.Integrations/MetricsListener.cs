using Qmod.Service;
using Qmod.Storage;

namespace Qmod.Integrations;

/// <summary>Keeps a file for node_exporter's text file collector up to date.</summary>
/// <remarks>
/// On a disk it holds only the steady metrics and is written only when they change, so an idle device spares its card.
/// </remarks>
internal sealed class MetricsListener(string path, string device, IServiceControl service) : IServiceListener
{
    private const UnixFileMode ReadableByAll =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;

    private readonly Trouble trouble = new(service);
    private string? written;

    public string? Problem => trouble.Standing;

    public void Configure(IListenerSettings settings)
    {
        (string wanted, device) = (MetricsSettings)settings;
        if (!FileIdentity.AreSame(Path.GetDirectoryName(path), Path.GetDirectoryName(wanted))
            || Path.GetFileName(path) != Path.GetFileName(wanted))
        {
            Dispose();
            trouble.Forget();
            written = null;
        }

        path = wanted;
    }

    public void Hear(Notice notice)
    {
        ServiceStatus status = ((StatusNotice)notice).Status;
        try
        {
            string folder = Directory.CreateDirectory(Path.GetDirectoryName(path)!).FullName;
            string text = MetricsText.Steady(device, status, service.Zones);
            if (new DriveInfo(folder).DriveType == DriveType.Ram)
                text += MetricsText.Running(device, status);
            if (text != written || !File.Exists(path))
                Replace(text);
            trouble.Report("Prometheus", null);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            trouble.Report(
                "Prometheus", $"cannot write {path}: {Trouble.Cause(exception)} The service may write /run/qmod/qmod.prom.");
        }
    }

    // A file left behind would go on saying that all is well.
    public void Dispose()
    {
        if (written is not null && File.Exists(path))
            File.Delete(path);
    }

    private void Replace(string text)
    {
        // node_exporter reads only *.prom, so it never sees half a file.
        string partial = $"{path}.partial";
        File.Delete(partial);
        using (StreamWriter writer = new(new FileStream(partial, FileMode.CreateNew)))
            writer.Write(text);
        File.SetUnixFileMode(partial, ReadableByAll);
        File.Move(partial, path, overwrite: true);
        written = text;
    }
}
