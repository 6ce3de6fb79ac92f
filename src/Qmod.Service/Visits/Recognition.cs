using Qmod.Classification;
using Qmod.Storage;

namespace Qmod.Service;

/// <summary>What the looks at one visitor have come to. Ages are since its alarm.</summary>
internal sealed class Recognition
{
    /// <summary>It is unknown once it has had this long and this many looks. It may still be named later.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1.5);
    private const int LeastLooks = 2;

    /// <summary>It waits no longer for them. A classifier that has not given it one by then is behind.</summary>
    public static readonly TimeSpan Deadline = TimeSpan.FromSeconds(3);

    private static readonly IReadOnlyList<string> Unknown = [Classes.Unknown];

    private static readonly (ObjectClass Kind, string Word)[] Words =
        [(ObjectClass.Person, Classes.Person), (ObjectClass.Vehicle, Classes.Vehicle), (ObjectClass.Animal, Classes.Animal)];

    private readonly Naming naming = new();

    public IReadOnlyList<string> Names { get; private set; } = [];

    /// <summary>Its classes for as long as it has no name: none at first, and then unknown.</summary>
    public IReadOnlyList<string> Verdict { get; private set; } = [];

    /// <summary>It has had no look, or the classifier has given out since.</summary>
    public bool IsUnchecked { get; private set; }

    public int Looks { get; private set; }

    public bool WantsLook(TimeSpan age) => naming.WantsLook(age);

    public void Add(TimeSpan age, Look look)
    {
        naming.Add(age, look);
        Looks++;
        string[] names = [.. Words.Where(each => naming.Is(each.Kind)).Select(each => each.Word)];
        Names = names.Length == Names.Count ? Names : names;
    }

    /// <param name="isWaiting">It is still there to be looked at, or a look is under way.</param>
    /// <returns>Whether the classifier has only now turned out to be behind.</returns>
    public bool Judge(TimeSpan age, bool isWaiting)
    {
        if (Verdict.Count > 0 || Names.Count > 0 || age < Patience)
            return false;
        if (Looks >= LeastLooks || !isWaiting || age >= Deadline)
            Conclude();
        return IsUnchecked;
    }

    /// <summary>For when it has gone, or has had its looks.</summary>
    public void Conclude() => (Verdict, IsUnchecked) = (Unknown, IsUnchecked || Looks == 0);

    public void GiveUp() => (Verdict, IsUnchecked) = (Unknown, true);
}
