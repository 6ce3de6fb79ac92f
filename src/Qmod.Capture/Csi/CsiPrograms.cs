namespace Qmod.Capture;

/// <summary>Runs a vendor's camera programs.</summary>
/// <param name="Launcher">A command that is given each program's name and arguments, to run something else in its place.</param>
public sealed record CsiPrograms(params string[] Launcher)
{
    /// <param name="valid">Empty if they are not known, which leaves the judgement to the program.</param>
    /// <exception cref="CaptureException">One is wrong.</exception>
    public static void CheckArguments(string name, string[] given, string[] reserved, IReadOnlyList<string> valid)
    {
        if (given.FirstOrDefault(reserved.Contains) is { } taken)
            throw new CaptureException($"{name}: '{taken}' is for qmod to set; remove it from camera.arguments.");
        if (valid.Count > 0 && given.FirstOrDefault(option => !valid.Contains(option)) is { } unknown)
            throw new CaptureException($"{name}: '{unknown}' in camera.arguments is unknown; use: {string.Join(", ", valid)}.");
    }

    public bool Exists(string program) => Launcher.Length > 0 || ProgramPath.Find(program) is not null;

    public ChildCommand Command(string program, string[] arguments, string installAdvice) => Launcher is [string first, ..]
        ? new ChildCommand(first, [.. Launcher[1..], program, .. arguments], installAdvice)
        : new ChildCommand(program, arguments, installAdvice);
}
