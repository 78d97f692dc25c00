using Foci.Anatomy;
using Foci.Anatomy.Imaging;
using Foci.Anatomy.Registration;
using Foci.Anatomy.Template;
using Foci.Formats.Gifti;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Numerics;

namespace Foci.Formats;

/// <summary>A head as a folder of GIFTI and NIfTI files in the scanner's millimetres, described by head.json.</summary>
public static class HeadFolder
{
    internal const string Marker = "head.json";
    private const string WarpFile = "warp.nii.gz";
    private static readonly string[] CortexFiles = ["cortex.gii", "cortex_smoothed.gii", "cortex_inflated.gii"];

    /// <summary>Repeats the warnings that were given when the head was made.</summary>
    public static HeadAnatomy Read(string path, RunLog? log = null)
    {
        if (!Holds(path))
        {
            throw new InputException(
                $"{path} has no {Marker}, so it is not a head folder. Make one with 'foci head T1 --out DIR'."
            );
        }

        var description = HeadDescription.Read(Path.Combine(path, Marker));
        Array.ForEach(description.Warnings, warning => log?.Warn(warning));
        T? Part<T>(string name, Func<string, T> read)
            where T : class
        {
            if (!description.Files.Contains(name))
            {
                return null;
            }

            string file = Path.Combine(path, name);
            return File.Exists(file)
                ? read(file)
                : throw new InputException($"The head in {path} has lost its {name}. Make it again with 'foci head'.");
        }

        // Surfaces and images are null where the head has none.
        Mesh<Mri>? Surface(string name) => Part(name, GiftiFile.ReadSurface<Mri>);
        Volume<Mri>? Image(string name) => Part(name, file => NiftiFile.Read(file, log));
        Volume<Mni>[] displacement = Part(WarpFile, file =>
            NiftiFile
                .ReadSeries(file)
                .Select(component => Scaled(component, 0.001).To(Transform.Identity<Mri, Mni>()))
                .ToArray()
        ) ?? [];
        Mesh<Mri>[] cortex = [.. CortexFiles.Select(Surface).OfType<Mesh<Mri>>()];
        if (
            displacement.Length is not (0 or 3)
            || cortex.Length is not (0 or 3)
            || cortex.Any(form => form.Vertices.Count != cortex[0].Vertices.Count)
        )
        {
            throw new InputException(
                $"The head in {path} has a cortex or a warp whose parts do not match. Make it again with 'foci head'."
            );
        }

        return new(
            Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path))),
            Surface("inner_skull.gii")
                ?? throw new InputException(
                    $"The head in {path} lists no inner_skull.gii. Make it again with 'foci head'."
                )
        )
        {
            OuterSkull = Surface("outer_skull.gii"),
            Scalp = Surface("scalp.gii"),
            T1 = Image("t1.nii.gz"),
            GreyMatter = Image("gm.nii.gz"),
            WhiteMatter = Image("wm.nii.gz"),
            Csf = Image("csf.nii.gz"),
            Cortex = cortex is [var folded, var smoothed, var inflated] ? new(folded, smoothed, inflated) : null,
            Fiducials = description.Fiducials,
            Conductivities = description.Conductivities,
            SurfaceToMri = HeadDescription.ToTransform<SurfaceRas, Mri>(description.SurfaceRasToMri),
            Atlas = HeadDescription.ToTransform<Mni, Mri>(description.MniToMri) is { } affine
                ? new TemplateAtlas(new Warp(affine, displacement))
                : null,
        };
    }

    /// <summary>Writes the folder whole or not at all, with the warnings that <paramref name="log"/> holds.</summary>
    public static void Write(HeadAnatomy head, string path, bool overwrite = false, RunLog? log = null) =>
        StagedOutput.WriteFolder(path, overwrite, Marker, folder => Fill(folder, head, log), log);

    internal static bool Holds(string path) => File.Exists(Path.Combine(path, Marker));

    internal static void Fill(string folder, HeadAnatomy head, RunLog? log)
    {
        List<(string Name, Action<string> Write)> files = [];
        void Part<T>(string name, T? part, Action<string, T> write)
            where T : class => files.AddRange(part is null ? [] : [(name, file => write(file, part))]);
        void Surface(string name, Mesh<Mri>? mesh) => Part(name, mesh, GiftiFile.WriteSurface);
        void Image(string name, Volume<Mri>? image, double range) =>
            Part(name, image, (file, volume) => NiftiFile.Write(file, volume, new() { ByteRange = range }));

        // A few very bright voxels must not cost the rest their grey levels.
        Image(
            "t1.nii.gz",
            head.T1,
            Math.Max(
                1e-9,
                head.T1?.Values.Where((_, index) => index % 29 == 0).Select(value => (double)value).Quantile(0.9995)
                    ?? 0
            )
        );
        Image("gm.nii.gz", head.GreyMatter, 1);
        Image("wm.nii.gz", head.WhiteMatter, 1);
        Image("csf.nii.gz", head.Csf, 1);
        Surface("inner_skull.gii", head.InnerSkull);
        Surface("outer_skull.gii", head.OuterSkull);
        Surface("scalp.gii", head.Scalp);
        Surface(CortexFiles[0], head.Cortex?.Folded);
        Surface(CortexFiles[1], head.Cortex?.Smoothed);
        Surface(CortexFiles[2], head.Cortex?.Inflated);
        Warp? warp = (head.Atlas as TemplateAtlas)?.Warp;
        Part(WarpFile, warp?.Displacement.Count == 3 ? warp.Displacement : null, (file, field) =>
            NiftiFile.WriteSeries(
                file,
                field[0].Lattice.To(Transform.Identity<Mni, Mri>()),
                3,
                axis => Scaled(field[axis], 1000).Values,
                new() { IsMni = true }
            )
        );
        Workers.For(files.Count, index => files[index].Write(Path.Combine(folder, files[index].Name)));
        HeadDescription
            .Describe(head, warp?.Affine, [.. files.Select(file => file.Name)], [.. log?.Warnings ?? []])
            .Write(Path.Combine(folder, Marker));
    }

    private static Volume<T> Scaled<T>(Volume<T> volume, double factor)
        where T : IFrame => new(volume.Lattice, Array.ConvertAll(volume.Values, value => (float)(value * factor)));
}
