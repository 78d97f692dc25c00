using System.Text;
using Foci.Formats.Storage;
using Foci.Recordings;

namespace Foci.Formats.NihonKohden;

/// <summary>The marks in a Nihon Kohden .LOG file.</summary>
internal static class NihonKohdenLog
{
    private const int Directory = 0x91;
    private const int EntryBytes = 45;
    private const int TextBytes = 20;

    // Each block of entries has a twin this many places on in the directory, with the rest of the texts and the fractions of a second.
    private const int TwinPlace = 22;

    public static List<Mark> Read(string path, DateTime? start, RunLog log)
    {
        List<Mark> marks = [];
        using var file = BinaryFile.Open(path);
        try
        {
            foreach ((int index, long address) in NihonKohdenReader.Addresses(file, Directory).Index())
            {
                long twin =
                    index < TwinPlace
                        ? BitConverter.ToUInt32(file.Read(Directory + 1 + (20 * (index + TwinPlace)), 4))
                        : 0;
                byte[][] entries = Entries(file, address);
                byte[][] twins = twin > 0 && twin < file.Length ? Entries(file, twin) : [];
                marks.AddRange(
                    entries
                        .Select(
                            (entry, place) =>
                                Parse(
                                    entry,
                                    twins.Length == entries.Length ? twins[place] : new byte[EntryBytes],
                                    start
                                )
                        )
                        .OfType<Mark>()
                );
            }
        }
        catch (InputException)
        {
            log.Warn("The .LOG file is cut off or damaged, so marks may be missing.");
        }

        return marks;
    }

    private static byte[][] Entries(BinaryFile file, long address) =>
        [.. file.Read(address + 0x14, EntryBytes * file.Read(address + 0x12, 1)[0]).Chunk(EntryBytes)];

    /// <summary>A text, the time recorded so far as hhmmss, and the date in brackets, which alone counts the pauses.</summary>
    private static Mark? Parse(byte[] entry, byte[] twin, DateTime? start)
    {
        string Digits(byte[] bytes, int at, int count) => Encoding.ASCII.GetString(bytes, at, count);
        int? Part(int at) => HeaderText.Integer(Digits(entry, TextBytes + at, 2));
        double? seconds = (NihonKohdenReader.Date(Digits(entry, TextBytes + 7, 12)) - start)?.TotalSeconds
            ?? ((3600 * Part(0)) + (60 * Part(2)) + Part(4));
        string text = HeaderText.Field([.. entry[..TextBytes], .. twin[..TextBytes]]);
        return seconds is null
            ? null
            : new(seconds.Value + (1e-6 * (HeaderText.Integer(Digits(twin, 24, 6)) ?? 0)), text);
    }
}
