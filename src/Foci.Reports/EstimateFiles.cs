using System.Buffers.Binary;
using Foci.Anatomy;
using Foci.Formats;
using Foci.Formats.Gifti;
using Foci.Formats.Nifti;
using Foci.Geometry;
using Foci.Inverse;
using Foci.Inverse.Dipoles;
using Foci.Numerics;
using static System.FormattableString;

namespace Foci.Reports;

/// <summary>An estimate in the formats that MNE and MRI viewers open.</summary>
internal static class EstimateFiles
{
    public static void Write(string folder, InverseProblem problem, SourceEstimate estimate)
    {
        if (estimate.Sources.Count > 0)
        {
            Tsv.WriteLines(Path.Combine(folder, "dipoles.dip"), DipLines(problem, estimate));
        }

        if (estimate.Values is not { } values)
        {
            return;
        }

        PlacedHead head = problem.LeadField.Model.Head;
        double step = 1 / problem.Average.RateHz;
        StagedOutput.WriteFile(Path.Combine(folder, "values-vl.stc"), stream =>
            WriteStc(stream, values, problem.TimeOf(0), step)
        );
        if (problem.Sources.Triangles is { } triangles)
        {
            GiftiFile.WriteSurface(
                Path.Combine(folder, "points.surf.gii"),
                new Mesh<Head>(problem.Sources.Points, triangles).To(head.ToImage())
            );
            GiftiFile.WriteSeries(Path.Combine(folder, "values.func.gii"), values.Columns, values.Column, step);
            return;
        }

        var volume = SourceVolume.FromSources(problem.Sources, head);
        NiftiFile.WriteSeries(
            Path.Combine(folder, "values.nii.gz"),
            volume.Lattice,
            values.Columns,
            sample => volume.Paint(values.Column(sample)).Values,
            new NiftiOptions
            {
                IsMni = head.Anatomy?.IsTemplate == true,
                StartSeconds = problem.TimeOf(0),
                StepSeconds = step,
            }
        );
    }

    /// <summary>A line for each source at its peak, or for each sample of a moving dipole.</summary>
    private static IEnumerable<string> DipLines(InverseProblem problem, SourceEstimate estimate)
    {
        IEnumerable<(int Sample, EstimatedSource Source)> dipoles = estimate is MovingDipole moving
            ? moving.Track.Index()
            : estimate.Sources.Select(source => (source.PeakSample, source));
        return dipoles
            .Select(dipole =>
            {
                double time = 1000 * problem.TimeOf(dipole.Sample);
                Vec3 at = dipole.Source.Position.Millimeters;
                Vec3 moment = 1e9 * dipole.Source.PeakMoment;
                return Invariant(
                    $"{time, 9:F2} {time, 9:F2} {at.X, 8:F2} {at.Y, 8:F2} {at.Z, 8:F2} {moment.Norm, 12:G6} {moment.X, 12:G6} {moment.Y, 12:G6} {moment.Z, 12:G6} {100 * dipole.Source.GoodnessOfFit, 7:F2}"
                );
            })
            .Prepend(
                "#   begin       end   X (mm)   Y (mm)   Z (mm)       Q(nAm)      Qx(nAm)      Qy(nAm)      Qz(nAm)     g/%"
            )
            .Prepend("# CoordinateSystem \"Head\"");
    }

    /// <summary>Big-endian: start and step in ms, the vertex numbers, then the values sample by sample. A vertex is a point's index.</summary>
    private static void WriteStc(Stream stream, Matrix values, double startSeconds, double stepSeconds)
    {
        static int Bits(double value) => BitConverter.SingleToInt32Bits((float)value);
        void Put(int[] words)
        {
            var bytes = new byte[4 * words.Length];
            for (int index = 0; index < words.Length; index++)
            {
                BinaryPrimitives.WriteInt32BigEndian(bytes.AsSpan(4 * index), words[index]);
            }

            stream.Write(bytes);
        }

        Put([
            Bits(1000 * startSeconds),
            Bits(1000 * stepSeconds),
            values.Rows,
            .. Enumerable.Range(0, values.Rows),
            values.Columns,
        ]);
        for (int sample = 0; sample < values.Columns; sample++)
        {
            Put(Array.ConvertAll(values.Column(sample), Bits));
        }
    }
}
