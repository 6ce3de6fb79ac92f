namespace Qmod.Detection;

/// <summary>Turns a region into the mask that is saved: without specks or small holes, and at the input's size.</summary>
internal sealed unsafe class MaskRenderer(PlanePool pool, int width, int height, int inputWidth, int inputHeight)
{
    /// <summary>A separate piece, or a hole, under this share of the region's area is taken as an error.</summary>
    private const float SpeckShare = 0.06f;
    private const float HoleShare = 0.2f;

    private readonly Plane<byte> cleaned = pool.TakePicture(width, height), visited = pool.TakePicture(width, height);
    private readonly Plane<short> blended = pool.Take<short>(width, 1, border: 1);
    private readonly int* queue = pool.Take<int>(width * height, 1).Origin;

    /// <param name="mask">The region's pixels; null if only its cells are known.</param>
    public void Render(Region region, Plane<byte>? mask, Span<byte> destination)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(destination.Length, inputWidth * inputHeight);
        destination[..(inputWidth * inputHeight)].Clear();
        if (region.Bounds.IsEmpty)
            return;
        Box box = region.Bounds.Grow(2).Scale(Cells.Side).Intersect(new Box(0, 0, width, height));
        if (mask is { } pixels)
            pixels.CopyTo(cleaned);
        else
            Resampling.FromCells(region.Share, cleaned);
        Clean(box, region.Area * Cells.Pixels);
        cleaned.ExtendBorder();
        Enlarge(box, destination);
    }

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

    /// <summary>Interpolates before it thresholds, so that the outline is smooth and not made of working pixels.</summary>
    private void Enlarge(Box box, Span<byte> destination)
    {
        int left = box.Left * inputWidth / width, right = box.Right * inputWidth / width;
        int stepX = (int)(((long)width << 16) / inputWidth);
        short* row = blended.Origin;
        for (int y = box.Top * inputHeight / height; y < box.Bottom * inputHeight / height; y++)
        {
            int fineY = (int)((2L * y + 1) * height * 64 / inputHeight) - 64;
            byte* upper = cleaned.Row(fineY >> 7), lower = upper + cleaned.Stride;
            Vector128<short> down = Vector128.Create((short)(fineY & 127)), up = Vector128.Create((short)128) - down;
            for (int x = -1; x <= width; x += 8)
                (Lanes.LoadWidened(upper + x) * up + Lanes.LoadWidened(lower + x) * down).Store(row + x);

            int fineX = left * stepX + stepX / 2 - (1 << 15);
            foreach (ref byte pixel in destination.Slice(y * inputWidth + left, right - left))
            {
                int before = row[fineX >> 16], value = before + ((row[(fineX >> 16) + 1] - before) * (fineX >> 8 & 255) >> 8);
                pixel = (byte)((127 * 128 + 64 - value) >> 31);
                fineX += stepX;
            }
        }
    }
}
