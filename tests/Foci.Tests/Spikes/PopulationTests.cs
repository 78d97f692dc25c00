using Foci.Geometry;
using Foci.Numerics;
using Foci.Recordings;
using Foci.Spikes.Groups;
using Foci.Spikes.Pages;
using static Foci.Tests.Inverse.Discharges.SickPatient;

namespace Foci.Tests.Spikes;

public class PopulationTests
{
    [Fact]
    public void LikeFieldsAreOnePopulationUnlessTheyLieOnOppositeSides()
    {
        var montage = new Montage(TrueHead, new Dictionary<ChannelKind, double> { [ChannelKind.Eeg] = 1 });
        var atlas = new FieldAtlas(montage);
        Form[] forms = [.. Enumerable.Range(0, montage.GridFields.Rows).Select(row => WithField(montage, row))];
        Form[] right = Array.FindAll(forms, form => atlas.Locate(form.Field).Side == Side.Right);
        Form[] left = Array.FindAll(forms, form => atlas.Locate(form.Field).Side == Side.Left);

        Form[] FairlyAlike(Form[] some, Form[] others) =>
            some.SelectMany(one => others.Select(other => new[] { one, other }))
                .First(pair => pair[0].FieldLikeness(pair[1]) is > 0.55 and < 0.7);

        Assert.Single(Population.Join(FairlyAlike(right, right), atlas));
        Assert.Equal(2, Population.Join(FairlyAlike(right, left), atlas).Count);
    }

    private static Form WithField(Montage montage, int row)
    {
        Matrix field = montage.GridFields.Block(row, 0, 1, montage.Count);
        return new(Template: null!, Members: [], field.TransposeTimes(new Matrix(1, 3, [0.5, 1, 0.5])));
    }
}
