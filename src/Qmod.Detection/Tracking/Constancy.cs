using System.Numerics;

namespace Qmod.Detection;

/// <summary>How a region began, and how well it has kept its size and colour since.</summary>
internal struct Constancy
{
    private const float MemorySeconds = 0.7f;

    /// <summary>What a region is taken to have changed by when it is first seen: about what scenery does.</summary>
    private const float FirstSizeChange = 0.5f, FirstColourChange = 0.03f;

    private float seconds;
    private int size;

    /// <summary>Its mean luma, blue and red when it was last seen, from 0 to 1.</summary>
    public Vector3 Colour { get; private set; }

    public bool BeganAtEdge { get; private set; }

    public float SizeChange { get; private set; }

    public float ColourChange { get; private set; }

    public void Add(int newSize, Vector3 colour, bool isAtEdge, float elapsed)
    {
        bool isFirst = seconds == 0;
        seconds = seconds * Portable.Fade(elapsed, MemorySeconds) + elapsed;
        float resized = isFirst ? FirstSizeChange : Math.Abs(Portable.Log((float)newSize / size));
        float recoloured = isFirst ? FirstColourChange : AppearanceDistance.Between(colour, Colour);
        SizeChange = Portable.Lerp(SizeChange, resized, elapsed / seconds);
        ColourChange = Portable.Lerp(ColourChange, recoloured, elapsed / seconds);
        (size, Colour, BeganAtEdge) = (newSize, colour, isFirst ? isAtEdge : BeganAtEdge);
    }
}
