namespace Qmod.Vision;

internal static class LinearSystem
{
    /// <summary>Gauss-Jordan elimination of a positive definite system, which needs no pivoting.</summary>
    /// <param name="augmented">Rows of the matrix, each followed by its right-hand side, where the solution is left.</param>
    public static void Solve(Span<float> augmented, int size)
    {
        for (int pivot = 0; pivot < size; pivot++)
        {
            Span<float> pivotRow = augmented.Slice(pivot * (size + 1), size + 1);
            float scale = pivotRow[pivot] > 1e-12f ? 1 / pivotRow[pivot] : 0;
            foreach (ref float value in pivotRow)
                value *= scale;
            for (int other = 0; other < size; other++)
            {
                Span<float> row = augmented.Slice(other * (size + 1), size + 1);
                float factor = other == pivot ? 0 : row[pivot];
                for (int i = pivot; i <= size; i++)
                    row[i] -= factor * pivotRow[i];
            }
        }
    }
}
