using Qmod.Configuration;
using Qmod.Service;

namespace Qmod.Edge.Commands;

/// <summary>What one of several cameras made of a request. One that is switched off has neither a status nor a problem.</summary>
internal sealed record CameraAnswer(string Name, ServiceStatus? Status = null, string? Problem = null)
{
    /// <summary>Asks all at once, so that one which hangs keeps the request from none of the others.</summary>
    public static CameraAnswer[] Collect(IReadOnlyList<BoardCamera> cameras, ControlRequest request)
    {
        Task<CameraAnswer>[] answers =
            [.. cameras.Select(camera => Task.Factory.StartNew(() => Ask(camera, request), TaskCreationOptions.LongRunning))];
        return Task.WhenAll(answers).GetAwaiter().GetResult();
    }

    /// <summary>Names those that failed on standard error.</summary>
    /// <returns>The exit status.</returns>
    public static int Conclude(CameraAnswer[] answers, TextWriter error)
    {
        if (answers.All(answer => answer is { Status: null, Problem: null }))
            throw new CommandFailedException("No camera's service is running. Start one with 'sudo systemctl start qmod'.");
        CameraAnswer[] failed = Array.FindAll(answers, answer => answer.Problem is not null);
        foreach (CameraAnswer answer in failed)
            error.WriteLine(Text.OneLine($"qmod: {answer.Name}: {answer.Problem}"));
        return failed.Length > 0 ? CommandLine.Failed : CommandLine.Done;
    }

    private static CameraAnswer Ask(BoardCamera camera, ControlRequest request)
    {
        try
        {
            return new CameraAnswer(camera.Name, camera.IsSwitchedOff() ? null : camera.Service.Send(request));
        }
        catch (ControlException exception)
        {
            return new CameraAnswer(camera.Name, Problem: exception.Message);
        }
    }
}
