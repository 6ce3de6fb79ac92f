using System.Runtime.CompilerServices;

namespace Qmod.Capture;

/// <summary>Compiled into the program, not into this project: a library that nothing refers to would be trimmed away.</summary>
internal static class Startup
{
    [ModuleInitializer]
    internal static void EnableFlashCap() => FlashCapBackend.Enable();
}
