namespace Qmod.Detection;

/// <summary>Turns a region into the mask that is saved, without specks or small holes.</summary>
internal sealed unsafe class MaskRenderer(PlanePool pool, int width, int height, int inputWidth, int inputHeight)
{
    /// <summary>A separate piece, or a hole, under this share of the region's area is taken as an error.</summary>
    private const float SpeckShare = 0.06f;
    private const float HoleShare = 0.2f;

    private readonly Plane<byte> cleaned = pool.TakePicture(width, height), visited = pool.TakePicture(width, height);
    private readonly int* queue = pool.Take<int>(width * height, 1).Origin;

    /// <param name="mask">The region's pixels; null if only its cells are known.</param>
    public void Render(Region region, Plane<byte>? mask, ObjectMask destination)
    {
        if (region.Bounds.IsEmpty)
        {
            RenderNothing(destination);
            return;
        }

        Box box = region.Bounds.Grow(2).Scale(Cells.Side).Intersect(new Box(0, 0, width, height));
        if (mask is { } pixels)
            pixels.CopyTo(cleaned);
        else
            Resampling.FromCells(region.Share, cleaned);
        Clean(box, region.Area * Cells.Pixels);
        cleaned.ExtendBorder();
        destination.CopyFrom(cleaned, box, inputWidth, inputHeight);
    }

    public void RenderNothing(ObjectMask destination) => destination.CopyFrom(cleaned, default, inputWidth, inputHeight);

    private void Clean(Box box, float area)
    {
        visited.Window(box.Grow(1)).Fill(2);
        visited.Window(box).Clear();
        for (int y = box.Top; y < box.Bottom; y++)
        {
            for (int x = box.Left; x < box.Right; x++)
            {
                if (visited[x, y] != 0)
                    continue;
                bool inside = cleaned[x, y] > 127;
                (int size, bool reachesEdge) = Flood(y * cleaned.Stride + x, inside);
                if (inside ? size >= SpeckShare * area : reachesEdge || size >= HoleShare * area)
                    continue;
                for (int i = 0; i < size; i++)
                    cleaned.Origin[queue[i]] = inside ? (byte)0 : (byte)255;
            }
        }
    }

    private (int Size, bool ReachesEdge) Flood(int start, bool inside)
    {
        byte* seen = visited.Origin, mask = cleaned.Origin;
        ReadOnlySpan<int> steps = [-1, 1, -cleaned.Stride, cleaned.Stride];
        int size = 0, met = 0;
        seen[queue[size++] = start] = 1;
        for (int next = 0; next < size; next++)
        {
            foreach (int step in steps)
            {
                int at = queue[next] + step;
                met |= seen[at];
                if (seen[at] == 0 && mask[at] > 127 == inside)
                    seen[queue[size++] = at] = 1;
            }
        }

        return (size, met > 1);
    }
}
