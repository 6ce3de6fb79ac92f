using System.Text;

namespace Qmod.Capture;

/// <summary>Splits a child's standard error into lines in fixed memory, and keeps the ones that may explain a failure.</summary>
internal unsafe class ChildLog
{
    private const int LongestLine = 1024;

    private readonly byte[] line = new byte[LongestLine], complaint = new byte[LongestLine];
    private int lineLength, complaintLength;
    private bool complaintIsError, lineIsTooLong;

    /// <summary>Negative once the child has closed its end.</summary>
    public int Descriptor { get; set; } = -1;

    /// <summary>The last line that speaks of an error, or else the last line.</summary>
    public virtual string Complaint => Printable(complaint.AsSpan(0, complaintLength));

    /// <summary>Takes what is waiting, without blocking.</summary>
    public void Drain()
    {
        const int BlockBytes = 4096, MostBlocks = 64;
        byte* block = stackalloc byte[BlockBytes];
        Libc.PollRequest request = new(Descriptor);
        for (int i = 0; i < MostBlocks && Descriptor >= 0 && Libc.Poll(&request, 1, 0) > 0; i++)
        {
            int count = (int)Libc.Read(Descriptor, block, BlockBytes);
            if (count <= 0)
            {
                Descriptor = -1;
                EndLine();
                return;
            }

            foreach (byte value in new ReadOnlySpan<byte>(block, count))
            {
                if (value is (byte)'\n' or (byte)'\r')
                    EndLine();
                else if (lineLength < LongestLine)
                    line[lineLength++] = value;
                else
                    lineIsTooLong = true;
            }
        }
    }

    protected static string Printable(ReadOnlySpan<byte> text) =>
        string.Concat(Encoding.UTF8.GetString(text).Where(letter => !char.IsControl(letter))).Trim().TrimEnd('.');

    protected virtual void Take(ReadOnlySpan<byte> text)
    {
        bool isError = text.IndexOf("rror"u8) >= 0 || text.IndexOf("ERROR"u8) >= 0;
        if (complaintIsError && !isError)
            return;
        text.CopyTo(complaint);
        (complaintLength, complaintIsError) = (text.Length, isError);
    }

    private void EndLine()
    {
        // A word cut in two could be part of a password, which redaction would no longer recognise.
        if (lineIsTooLong)
            lineLength = Math.Max(0, line.AsSpan().LastIndexOf((byte)' '));
        if (lineLength > 0)
            Take(line.AsSpan(0, lineLength));
        (lineLength, lineIsTooLong) = (0, false);
    }
}
