using Foci.Formats.Mgz;
using Foci.Formats.Nifti;
using Foci.Geometry;

namespace Foci.Formats;

/// <summary>Reads an MRI in whichever format it has.</summary>
public static class MriFile
{
    /// <summary>A NIfTI-1, NIfTI-2, MGH or MGZ image, told apart by content, or a DICOM folder, in the scanner's frame.</summary>
    /// <param name="series">The number of the DICOM series, where a folder has several.</param>
    public static Volume<Mri> Read(string path, RunLog? log = null, string? series = null)
    {
        if (Directory.Exists(path))
        {
            return DicomFolder.ReadT1(path, series, log);
        }

        if (series is not null)
        {
            throw new InputException(
                $"--series chooses within a DICOM folder, and {path} is not a folder. Leave --series out."
            );
        }

        string header = NiftiFile.HeaderOf(path);
        byte[] start = ImageStream.Read(header, image => image.UpTo(132));
        if (MgzFile.Starts(start))
        {
            return MgzFile.Read(path, log);
        }

        if (NiftiHeader.Starts(start))
        {
            return NiftiFile.Read(path, log);
        }

        throw new InputException(
            DicomFolder.Starts(start)
                ? $"{path} is one file of a DICOM series. Give its folder."
                : $"{path} is not an MRI that Foci reads. Give a NIfTI (.nii, .nii.gz) or FreeSurfer (.mgz) image, or a DICOM folder."
        );
    }
}
