using System.IO.Compression;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Template;
using Foci.Geometry;

namespace Foci.Anatomy;

/// <summary>The built-in head, made from the Colin27 scan. Its <see cref="Mri"/> frame is the <see cref="Mni"/> frame.</summary>
public static class HeadTemplate
{
    private static readonly TemplateArchive Archive = new(
        typeof(HeadTemplate).Assembly.GetManifestResourceStream("template.zip")!,
        ZipArchiveMode.Read
    );
    private static readonly Lazy<HeadAnatomy> Head = new(Read);
    private static readonly Lazy<HeadPrior> Expected = new(() =>
        new(Archive.Volume<Mni>("depth"), InMni(Load().InnerSkull), InMni(Load().OuterSkull!), InMni(Load().Scalp!))
    );

    internal static RegionMap Regions { get; } = new(Archive.Volume<Mni>("regions"));

    internal static HeadPrior Prior => Expected.Value;

    internal static Volume<Mni> Image => Load().T1!.To(Transform.Identity<Mri, Mni>());

    /// <summary>The same object on every call. Its images are unpacked when they are first used.</summary>
    public static HeadAnatomy Load() => Head.Value;

    private static Mesh<Mni> InMni(Mesh<Mri> mesh) => mesh.To(Transform.Identity<Mri, Mni>());

    private static HeadAnatomy Read()
    {
        Mesh<Mri>[] shells = Archive.Meshes("shells", 3);
        Mesh<Mri>[] cortex = Archive.Meshes("cortex", 3);
        return new("template", shells[0])
        {
            OuterSkull = shells[1],
            Scalp = shells[2],
            Fiducials = Landmarks.On(shells[2], Warp.Identity),
            T1 = Archive.Volume<Mri>("t1"),
            GreyMatter = Archive.Volume<Mri>("grey"),
            WhiteMatter = Archive.Volume<Mri>("white"),
            Csf = Archive.Volume<Mri>("csf"),
            Cortex = new(cortex[0], cortex[1], cortex[2]),
            Conductivities = Conductivities.Segmented,
            IsTemplate = true,
            Atlas = new TemplateAtlas(Warp.Identity),
        };
    }
}
