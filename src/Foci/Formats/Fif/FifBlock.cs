using System.Buffers.Binary;
using Foci.Formats.Storage;

namespace Foci.Formats.Fif;

/// <summary>A node of the tree that a FIF file's chain of tags describes.</summary>
internal sealed class FifBlock(BinaryFile file, BlockKind kind)
{
    public const int TagHeaderBytes = 16;
    private const int MaxDepth = 32;
    private const int MaxTags = 1 << 22;

    private readonly List<FifTag> tags = [];
    private readonly List<FifBlock> children = [];

    public BinaryFile File => file;

    public BlockKind Kind => kind;

    public IReadOnlyList<FifTag> Tags => tags;

    /// <summary>False if the file ends inside this block.</summary>
    public bool IsWhole { get; private set; }

    public static bool Recognizes(BinaryFile file) =>
        file.Start(12) is [0, 0, 0, (byte)TagKind.FileId, 0, 0, 0, (byte)TagType.Id, 0, 0, 0, 20];

    public static FifBlock Parse(BinaryFile file)
    {
        var root = Recognizes(file)
            ? new FifBlock(file, BlockKind.Root)
            : throw new InputException($"{file.Path} is not a FIF file. Give one as MNE or Neuromag writes it.");
        Stack<FifBlock> open = new([root]);
        foreach (FifTag tag in Chain(file))
        {
            if (tag.Kind == TagKind.BlockStart)
            {
                var child =
                    open.Count <= MaxDepth
                        ? new FifBlock(file, (BlockKind)tag.Integer)
                        : throw file.Damaged($"its blocks are nested more than {MaxDepth} deep");
                open.Peek().children.Add(child);
                open.Push(child);
            }
            else if (tag.Kind == TagKind.BlockEnd && open.Count > 1)
            {
                open.Pop().IsWhole = true;
            }
            else
            {
                open.Peek().tags.Add(tag);
            }
        }

        root.IsWhole = open.Count == 1;
        return root;
    }

    public FifBlock Whole() => IsWhole ? this : throw file.Damaged("it ends inside a block");

    public FifTag? Find(TagKind wanted) => tags.Find(tag => tag.Kind == wanted);

    public FifTag Get(TagKind wanted) =>
        Find(wanted) ?? throw file.Damaged($"block {(int)kind} lacks tag {(int)wanted}");

    public IEnumerable<FifTag> All(TagKind wanted) => tags.Where(tag => tag.Kind == wanted);

    /// <summary>The blocks of these kinds at any depth below this one, in file order.</summary>
    public IEnumerable<FifBlock> Below(params BlockKind[] kinds) =>
        Descendants().Where(block => kinds.Contains(block.Kind));

    public IEnumerable<FifBlock> Descendants() => children.SelectMany(child => child.Descendants().Prepend(child));

    private static IEnumerable<FifTag> Chain(BinaryFile file)
    {
        var header = new byte[TagHeaderBytes];
        HashSet<long> jumps = [];
        for (long at = 0, count = 0; at >= 0 && at + TagHeaderBytes <= file.Length; count++)
        {
            file.Read(at, header);
            int Word(int index) => BinaryPrimitives.ReadInt32BigEndian(header.AsSpan(4 * index));
            long end = at + TagHeaderBytes + Word(2);
            if (Word(2) < 0 || end > file.Length || Word(0) == 0)
            {
                yield break;
            }

            if (count > MaxTags || (Word(3) > 0 && !jumps.Add(Word(3))))
            {
                throw file.Damaged("its chain of tags does not end");
            }

            yield return new(file, (TagKind)Word(0), (TagType)Word(1), at + TagHeaderBytes, Word(2));
            at = Word(3) == 0 ? end : Word(3);
        }
    }
}
