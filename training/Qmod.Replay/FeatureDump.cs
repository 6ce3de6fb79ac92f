using System.Runtime.InteropServices;
using Qmod.Detection;
using Qmod.Vision;

namespace Qmod.Replay;

/// <summary>Writes rows of 32-bit floats: every region of every frame, and a sample of the cells. rows.py reads them.</summary>
internal sealed class FeatureDump(string labelPath, Labels values, string output) : IDisposable
{
    // What comes before the features in each row.
    public static readonly string[] CellHeader = ["frame", "label", "stands_for", "object_cells"];
    public static readonly string[] RegionHeader = ["frame", "serial", "parent", "on_object", "on_scenery", "samples", "x", "y"];

    // How many cells of a frame are kept, about.
    private const float ObjectCells = 4, BackgroundCells = 4;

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
        AddCells(detector.CellEvidence, detector.Changed, frame);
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
    private void AddCells(CellEvidence evidence, WorkArea changed, long frame)
    {
        interest = interest.Length == 0 ? new float[columns * rows] : interest;
        Array.Clear(interest);
        float objects = 0, background = 0;
        Plane<float> gain = evidence[CellFeature.NearGain], ratio = evidence.LogRatio;
        foreach (Box band in changed.Bands)
        {
            for (int row = band.Top; row < band.Bottom; row++)
            {
                for (int column = band.Left; column < band.Right; column++)
                {
                    byte label = LabelAt(column, row);
                    float stir = Math.Max(0, gain[column, row]), doubt = Math.Max(0, ratio[column, row] + 4);
                    if (label == values.Object)
                        objects += interest[row * columns + column] = 1;
                    else if (label == values.Scenery || label == values.Beside)
                        background += interest[row * columns + column] = 1 + 40 * stir * stir + 12 * doubt * doubt;
                }
            }
        }

        for (int cell = 0; cell < interest.Length; cell++)
        {
            if (interest[cell] == 0)
                continue;
            (int row, int column) = Math.DivRem(cell, columns);
            byte label = LabelAt(column, row);
            float chance = Math.Min(1, label == values.Object
                ? ObjectCells / objects
                : interest[cell] * BackgroundCells / Math.Clamp(background, interest.Length, 6 * interest.Length));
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
                    onObject += LabelAt(column, row) == values.Object ? share : 0;
                    onScenery += LabelAt(column, row) == values.Scenery ? share : 0;
                }
            }

            Write(regions, frame, all[index].Serial, all[index].Parent, onObject, onScenery,
                RegionEvidence.SamplesIn(cluster), cluster.Centre.X, cluster.Centre.Y);
            Write(regions, detector.RegionEvidence.FeaturesOf(index));
        }
    }
}
