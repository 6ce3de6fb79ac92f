namespace Qmod.Tests;

/// <summary>Where the checkout and the evaluation data beside it are.</summary>
internal static class Repository
{
    /// <summary>Repetitive tests then run in full.</summary>
    public static bool IsLongRun => Environment.GetEnvironmentVariable("QMOD_LONG") is { Length: > 0 };

    public static string Root { get; } = FindRoot();

    /// <summary>A path under <c>../shared</c>. Skips the calling test when it is not there.</summary>
    public static string SharedOrSkip(string relativePath)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", relativePath));
        Assert.SkipUnless(Path.Exists(path), $"../shared/{relativePath} is not beside the checkout");
        return path;
    }

    private static string FindRoot()
    {
        DirectoryInfo? folder = new(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "Qmod.Edge.sln")))
            folder = folder.Parent;
        return folder?.FullName ?? throw new InvalidOperationException("The tests must run inside the checkout.");
    }
}
