using System.Runtime.InteropServices;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Replay;

/// <summary>Writes rows of 32-bit floats: every region of every frame, and a sample of the cells. rows.py reads them.</summary>
internal sealed class FeatureDump(string labelPath, string output) : IDisposable
{
    private const byte Scenery = 0, Beside = 64, Object = 255;

    // How many cells of a frame are kept, about.
    private const float ObjectCells = 5, BackgroundCells = 5;

    private readonly byte[] labels = File.ReadAllBytes(labelPath);
    private readonly FileStream cells = File.Create(output + ".cell"), regions = File.Create(output + ".region");
    private readonly Random dice = new(1);
    private float[] interest = [];
    private int start, columns, rows;

    private int LabelColumns => BitConverter.ToInt32(labels, 0);

    private int LabelRows => BitConverter.ToInt32(labels, 4);

    public void Add(Detector detector, long frame)
    {
        if (!detector.WasMeasured)
            return;
        int size = LabelColumns * LabelRows;
        start = 8 + (int)(frame % ((labels.Length - 8) / size)) * size;
        (columns, rows) = (detector.ClusterLabels.Width, detector.ClusterLabels.Height);
        AddCells(detector.CellEvidence, frame);
        AddRegions(detector, frame);
    }

    public void Dispose()
    {
        cells.Dispose();
        regions.Dispose();
    }

    private static void Write(FileStream file, params ReadOnlySpan<float> values) => file.Write(MemoryMarshal.AsBytes(values));

    private byte LabelAt(int column, int row) =>
        labels[start + (2 * row + 1) * LabelRows / (2 * rows) * LabelColumns + (2 * column + 1) * LabelColumns / (2 * columns)];

    /// <summary>Background is sampled more where it stirs, and each row says how many cells it stands for.</summary>
    private void AddCells(CellEvidence evidence, long frame)
    {
        interest = interest.Length == 0 ? new float[columns * rows] : interest;
        float objects = 0, background = 0;
        Plane<float> motion = evidence[CellFeature.Motion], ratio = evidence.LogRatio;
        for (int row = 0, cell = 0; row < rows; row++)
        {
            for (int column = 0; column < columns; column++, cell++)
            {
                byte label = LabelAt(column, row);
                float stir = Math.Max(0, motion[column, row] + 2.3f), doubt = Math.Max(0, ratio[column, row] + 4);
                interest[cell] = label is Scenery or Beside ? 1 + 2 * stir * stir + 12 * doubt * doubt : 0;
                (objects, background) = (objects + (label == Object ? 1 : 0), background + interest[cell]);
            }
        }

        for (int cell = 0; cell < interest.Length; cell++)
        {
            (int row, int column) = Math.DivRem(cell, columns);
            byte label = LabelAt(column, row);
            float chance = Math.Min(1, label == Object
                ? ObjectCells / objects
                : interest[cell] * BackgroundCells / Math.Min(background + 1, 6 * interest.Length));
            if (dice.NextSingle() >= chance)
                continue;
            Write(cells, frame, label, 1 / chance, objects);
            foreach (Plane<float> plane in evidence.Planes)
                Write(cells, plane[column, row]);
            Write(cells, evidence.Picture);
        }
    }

    private void AddRegions(Detector detector, long frame)
    {
        Span<Candidate> all = detector.Candidates.All;
        for (int index = 0; index < all.Length && all[index].IsSeen; index++)
        {
            Cluster cluster = all[index].Cluster;
            float onObject = 0, onScenery = 0;
            for (int row = cluster.Cells.Top; row < cluster.Cells.Bottom; row++)
            {
                for (int column = cluster.Cells.Left; column < cluster.Cells.Right; column++)
                {
                    float share = detector.ClusterLabels[column, row] == cluster.Members ? 1f / cluster.Size : 0;
                    onObject += LabelAt(column, row) == Object ? share : 0;
                    onScenery += LabelAt(column, row) == Scenery ? share : 0;
                }
            }

            Write(regions, frame, all[index].Serial, all[index].Parent, onObject, onScenery,
                detector.RegionEvidence.SamplesIn(cluster), all[index].Test.LogLambda, cluster.Centre.X, cluster.Centre.Y);
            Write(regions, detector.RegionEvidence.FeaturesOf(index));
        }
    }
}
