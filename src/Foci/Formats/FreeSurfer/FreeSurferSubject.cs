using Foci.Anatomy;
using Foci.Formats.Mgz;
using Foci.Geometry;

namespace Foci.Formats.FreeSurfer;

/// <summary>A subject's folder as FreeSurfer and MNE lay it out, any part of which may be missing.</summary>
internal sealed class FreeSurferSubject
{
    private readonly string? folder;
    private readonly RunLog? log;

    /// <param name="folder">Null for a -bem.fif that lies in no subject.</param>
    /// <param name="t1Path">The image that FreeSurfer was given, in place of the subject's own.</param>
    public FreeSurferSubject(string? folder, string? t1Path, RunLog? log, string? series = null)
    {
        this.folder = folder;
        this.log = log;
        string? conformed = Find("mri", "T1.mgz", "orig.mgz", "nu.mgz");
        T1 = (t1Path ?? conformed) is { } path ? MriFile.Read(path, log, series) : null;
        if (conformed is null)
        {
            ToScanner = StatedBySurfaces() ?? (T1 is null ? null : AfterConforming(T1.Lattice));
        }
        else
        {
            Volume<Mri> image = t1Path is null ? T1! : MriFile.Read(conformed);
            ToScanner = MgzFile.SurfaceToScanner(image.Lattice);
        }
    }

    public Volume<Mri>? T1 { get; }

    /// <summary>Null where nothing says how the surfaces lie in the scanner.</summary>
    public Transform<SurfaceRas, Mri>? ToScanner { get; }

    private Transform<SurfaceRas, Mri> ToMri => ToScanner ?? Transform.Identity<SurfaceRas, Mri>();

    public static bool Holds(string folder) =>
        ((string[])["bem", "surf", "mri"]).Any(part => Directory.Exists(Path.Combine(folder, part)));

    /// <summary>The subject whose bem folder holds this file, if one does.</summary>
    public static string? Around(string bemFile) =>
        new FileInfo(bemFile).Directory is { Name: "bem", Parent: { } subject } ? subject.FullName : null;

    /// <summary>Conforming turns an image to the scanner's axes and keeps its middle, which becomes the origin of surface RAS.</summary>
    public static Transform<SurfaceRas, Mri> AfterConforming(Lattice<Mri> image) =>
        Transform.Identity<SurfaceRas, Mri>() with
        {
            Origin = MgzFile.SurfaceToScanner(image).Origin,
        };

    /// <summary>The skull and scalp, from the surface files or else from a -bem.fif; null if there are none.</summary>
    public HeadAnatomy? Surfaces()
    {
        Mesh<Mri>? Read(string name) =>
            SkullFile(name) is { } file ? FreeSurferSurface.Read(file).Mesh.To(ToMri) : null;
        if (Read("inner_skull") is { } inner)
        {
            return new("FreeSurfer subject", inner) { OuterSkull = Read("outer_skull"), Scalp = Read("outer_skin") };
        }

        return Find("bem", "*-bem.fif", "*-bem-sol.fif") is { } bem ? Surfaces(bem) : null;
    }

    public HeadAnatomy Surfaces(string bemFile)
    {
        IReadOnlyList<BemSurface> surfaces = FifFile.ReadBemSurfaces(bemFile);
        if (surfaces.Count == 3 && surfaces.All(surface => surface.Kind == BemSurfaceKind.Unknown))
        {
            log?.Warn("The surfaces of the -bem.fif are not named. They were told apart by their size.");
            surfaces =
            [
                .. surfaces
                    .OrderBy(surface => Math.Abs(surface.Mesh.SignedVolume))
                    .Zip(
                        [BemSurfaceKind.InnerSkull, BemSurfaceKind.OuterSkull, BemSurfaceKind.Scalp],
                        (surface, kind) => surface with { Kind = kind }
                    ),
            ];
        }

        BemSurface? Of(BemSurfaceKind kind) => surfaces.FirstOrDefault(surface => surface.Kind == kind);
        BemSurface inner = Of(BemSurfaceKind.InnerSkull)
            ?? throw new InputException($"{bemFile} has no inner skull. Give a -bem.fif with one or three layers.");
        if (surfaces.Count > 3)
        {
            log?.Warn(
                "The -bem.fif has more than three surfaces. Only the inner skull, the outer skull and the scalp are used."
            );
        }

        var usual = new Conductivities();
        return new("-bem.fif", inner.Mesh.To(ToMri))
        {
            OuterSkull = Of(BemSurfaceKind.OuterSkull)?.Mesh.To(ToMri),
            Scalp = Of(BemSurfaceKind.Scalp)?.Mesh.To(ToMri),
            Conductivities = inner.Conductivity is not { } brain
                ? null
                : new()
                {
                    Brain = brain,
                    Skull = Of(BemSurfaceKind.OuterSkull)?.Conductivity ?? usual.Skull,
                    Scalp = Of(BemSurfaceKind.Scalp)?.Conductivity ?? usual.Scalp,
                },
        };
    }

    /// <summary>The head with whatever else the subject has: its image, its marked fiducials and its cortex.</summary>
    public HeadAnatomy Complete(HeadAnatomy head) =>
        head with
        {
            T1 = head.T1 ?? T1,
            SurfaceToMri = ToScanner,
            Fiducials = Find("bem", "*-fiducials.fif") is { } file
                ? FifFile.ReadFiducials(file).To(ToMri)
                : head.Fiducials,
            Cortex = Hemispheres("white") is { } white ? CortexFrom(white) : head.Cortex,
        };

    private Cortex CortexFrom(Mesh<Mri>[] white)
    {
        Mesh<Mri>[]? Matching(string name) =>
            Hemispheres(name) is { } other
            && other.Zip(white).All(pair => pair.First.Vertices.Count == pair.Second.Vertices.Count)
                ? other
                : null;
        int offset = white[0].Vertices.Count;
        Triangle[] triangles =
        [
            .. white[0].Triangles,
            .. white[1].Triangles.Select(t => new Triangle(t.A + offset, t.B + offset, t.C + offset)),
        ];
        Mesh<Mri> Joined(IEnumerable<Point<Mri>> vertices) => new(vertices.ToArray(), triangles);

        // Each inflated hemisphere is stored around the origin, so they are set apart here.
        IEnumerable<Point<Mri>> Apart(Mesh<Mri> inflated, int side)
        {
            Vec3 shift = Point.Mean(white[side].Vertices) - Point.Mean(inflated.Vertices);
            double midline = Point.Mean([.. white.Select(half => Point.Mean(half.Vertices))]).Offset.X;
            shift = shift with
            {
                X =
                    midline
                    - (
                        side == 0
                            ? inflated.Vertices.Max(vertex => vertex.Offset.X) + 0.001
                            : inflated.Vertices.Min(vertex => vertex.Offset.X) - 0.001
                    ),
            };
            return inflated.Vertices.Select(vertex => vertex + shift);
        }

        Mesh<Mri> folded = Joined(white.SelectMany(half => half.Vertices));
        Mesh<Mri> smoothed = Matching("smoothwm") is { } smooth
            ? Joined(smooth.SelectMany(half => half.Vertices))
            : folded;
        return new(folded, smoothed, Matching("inflated") is { } blown ? Joined(blown.SelectMany(Apart)) : smoothed);
    }

    private Mesh<Mri>[]? Hemispheres(string name) =>
        (Find("surf", $"lh.{name}"), Find("surf", $"rh.{name}")) is ({ } left, { } right)
            ? [FreeSurferSurface.Read(left).Mesh.To(ToMri), FreeSurferSurface.Read(right).Mesh.To(ToMri)]
            : null;

    private Transform<SurfaceRas, Mri>? StatedBySurfaces()
    {
        string?[] files = [SkullFile("inner_skull"), Find("surf", "lh.white")];
        var stated = files.OfType<string>().Select(file => FreeSurferSurface.Read(file).ToScanner);
        return stated.FirstOrDefault(found => found is not null);
    }

    private string? SkullFile(string name) =>
        Find("bem", $"{name}.surf", $"*-{name}.surf")
        ?? Find(Path.Combine("bem", "flash"), $"{name}.surf")
        ?? Find(Path.Combine("bem", "watershed"), $"*_{name}_surface");

    // Of several, the largest has the most layers and the finest meshes. A link whose target is gone counts as missing.
    private string? Find(string part, params string[] patterns)
    {
        if (folder is null || !Directory.Exists(Path.Combine(folder, part)))
        {
            return null;
        }

        var directory = new DirectoryInfo(Path.Combine(folder, part));
        IEnumerable<FileInfo> LargestFirst(string pattern) =>
            directory
                .EnumerateFiles(pattern, new EnumerationOptions())
                .Where(file => file.ResolveLinkTarget(returnFinalTarget: true)?.Exists ?? true)
                .OrderByDescending(file => file.Length)
                .ThenBy(file => file.Name, StringComparer.Ordinal);
        return patterns.SelectMany(LargestFirst).FirstOrDefault()?.FullName;
    }
}
