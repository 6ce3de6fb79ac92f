using System.Net;
using Qmod.Detection;
using Qmod.Imaging;

namespace Qmod.Evaluation;

/// <param name="Path">The picture's file.</param>
/// <param name="Caption">Its lines.</param>
internal sealed record Figure(string? Path, string Description, string[] Caption);

/// <summary>Writes an HTML page that needs no other file. All that it is given stays text.</summary>
internal sealed class ReportPage
{
    private const int PictureQuality = 75;

    private const string Style = """
        body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
          max-width: 62rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere }
        h1 { font-size: 1.5rem } h2 { font-size: 1.15rem; margin-top: 2rem }
        .pictures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(18rem, 100%), 1fr)); gap: 1.2rem }
        .table { overflow-x: auto; white-space: nowrap }
        table { border-collapse: collapse } th, td { text-align: left; padding: .2rem 1.5rem .2rem 0 }
        figure { margin: 0 } img, svg { display: block; width: 100% } figcaption { margin-top: .4rem; font-size: .9rem }
        img { max-height: 18rem; object-fit: contain; background: #eee } figcaption span { display: block; color: #666 }
        """;

    private readonly TextWriter page;
    private readonly PictureReader reader;

    /// <param name="pictureWidth">Larger pictures are made smaller, though not narrower than this.</param>
    public ReportPage(TextWriter page, string title, int pictureWidth)
    {
        (this.page, reader) = (page, new PictureReader(pictureWidth));
        page.WriteLine($"""
            <!DOCTYPE html>
            <html lang="en">
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <title>qmod: {Encode(title)}</title>
            <style>{Style}</style>
            <h1>{Encode(title)}</h1>
            """);
    }

    public static string Describe(DetectorSettings settings) =>
        $"Mode: {settings.Mode.Key()}. Sensitivity: {settings.Sensitivity:G3}.";

    public void Heading(string text) => page.WriteLine($"<h2>{Encode(text)}</h2>");

    public void Paragraph(string text) => page.WriteLine($"<p>{Encode(text)}</p>");

    /// <summary>Writes nothing if there are no rows.</summary>
    public void Table<T>(string[] headings, IReadOnlyList<T> rows, Func<T, string[]> cells)
    {
        if (rows.Count == 0)
            return;
        page.WriteLine($"""<div class="table"><table><tr><th>{string.Join("<th>", headings)}""");
        foreach (T row in rows)
            page.WriteLine($"<tr><td>{string.Join("<td>", cells(row).Select(Encode))}");
        page.WriteLine("</table></div>");
    }

    /// <summary>Only one picture is in memory at a time.</summary>
    public void Figures(IEnumerable<Figure> figures)
    {
        page.WriteLine("""<div class="pictures">""");
        foreach ((string? path, string description, string[] caption) in figures)
        {
            page.Write("<figure>");
            if (path is not null)
                WritePicture(path, description);
            string details = string.Concat(caption.Skip(1).Select(line => $"<span>{Encode(line)}</span>"));
            page.WriteLine($"<figcaption>{Encode(caption[0])}{details}</figcaption></figure>");
        }

        page.WriteLine("</div>");
    }

    public void End() => page.WriteLine("</html>");

    private static string Encode(string text) => WebUtility.HtmlEncode(text);

    private void WritePicture(string path, string description)
    {
        try
        {
            using MemoryStream jpeg = new();
            Jpeg.Write(jpeg, reader.Read(path), PictureQuality);
            string data = Convert.ToBase64String(jpeg.GetBuffer(), 0, (int)jpeg.Length);
            page.Write($"""<img alt="{Encode(description)}" src="data:image/jpeg;base64,{data}">""");
        }
        catch (ImageException gone)
        {
            // Someone may tidy the folder during a long scan, and that must not cost the report.
            Paragraph(gone.Message);
        }
    }
}
