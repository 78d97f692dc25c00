using Foci.Anatomy;
using Foci.Forward.Bem;
using Foci.Forward.Shell;
using Foci.Forward.Spheres;
using Foci.Geometry;
using static System.FormattableString;

namespace Foci.Forward;

/// <summary>The one way in to every head model.</summary>
public static class ForwardModel
{
    private static readonly System.Runtime.CompilerServices.ConditionalWeakTable<IForwardModel, IForwardModel> Grids =
    [];

    /// <summary>A kind of sensor, EEG or MEG, that has no good channel is not modelled: its rows are zero.</summary>
    /// <exception cref="InputException">The head lacks what the model needs, or a sensor cannot be modelled.</exception>
    public static IForwardModel Create(PlacedHead head, ForwardOptions? options = null, RunLog? log = null)
    {
        options ??= new();
        Conductivities conductivities = options.Conductivities ?? head.Anatomy?.Conductivities ?? new();
        return (options.Kind ?? (head.Anatomy is null ? ForwardKind.Sphere : ForwardKind.Bem)) switch
        {
            ForwardKind.Sphere => new SphereModel(
                head,
                options.SphereLayers ?? SphereModel.ThreeLayers(conductivities),
                options.ExactSeries
            ),
            ForwardKind.Fem => new Fem.FemModel(head, conductivities, options, log),
            var kind when head.Anatomy is null || head.HeadToMri is null => throw new InputException(
                $"--model {Name(kind)} needs the surfaces of a head, and this head is a sphere. Pass --head template, or another --head or --mri."
            ),
            ForwardKind.Spheres => ForMeg(head, options, meg => new OverlappingSpheresModel(meg), log),
            ForwardKind.Shell => ForMeg(head, options, meg => new ShellModel(meg), log),
            ForwardKind.Bem or ForwardKind.Collocation => BoundaryElements(head, conductivities, options, log),
            var kind => throw new InputException(
                $"There is no forward model '{Name(kind)}'. Give sphere, spheres, shell, bem or fem."
            ),
        };
    }

    /// <summary>
    /// The same model at microseconds a point, for fits; a model that is as fast already is returned as it is. All callers
    /// share one grid for each model, which is filled where it is used.
    /// </summary>
    public static IForwardModel Interpolated(IForwardModel model) =>
        model is HeadModel { IsClosedForm: true } or InterpolatedModel || model.Head.Anatomy is null
            ? model
            : Grids.GetValue(model, exact => new InterpolatedModel(
                exact,
                new(exact, (exact as HeadModel)?.Cache ?? ContentCache.None)
            ));

    private static string Name(ForwardKind? kind) => $"{kind}".ToLowerInvariant();

    private static BemModel BoundaryElements(
        PlacedHead head,
        Conductivities conductivities,
        ForwardOptions options,
        RunLog? log
    )
    {
        HeadAnatomy anatomy = head.Anatomy!;
        if (SensorLayout.HasEeg(head.Sensors) && (anatomy.Scalp is null || anatomy.OuterSkull is null))
        {
            // Fewer layers are right for a phantom. On a person, electrodes moved down to the skull would give a wrong answer.
            var outermost = new SurfaceIndex<Mri>(anatomy.Scalp ?? anatomy.OuterSkull ?? anatomy.InnerSkull);
            double gap = new SensorLayout(head.Sensors)
                .Electrodes.Select(head.HeadToMri!.Apply)
                .Average(at => outermost.Closest(at).Position.DistanceTo(at).Millimeters);
            if (gap > 3 && anatomy.Scalp is null)
            {
                throw new InputException(
                    Invariant(
                        $"The head {anatomy.Name} has no scalp, and the electrodes lie {gap:F0} mm off its outermost surface. Give a head with three layers, or pass --sensors meg or --model sphere."
                    )
                );
            }

            log?.Warn(
                anatomy is { Scalp: null, OuterSkull: null }
                    ? "The head has one surface, so the EEG is modelled without a skull, and sources will seem deeper than they are."
                    : "The head has two surfaces, so all that lies between them is taken for skull."
            );
        }

        return new(head, SolvedHead.Solve(anatomy, conductivities, options, log)) { Cache = options.Cache };
    }

    private static IForwardModel ForMeg(
        PlacedHead head,
        ForwardOptions options,
        Func<PlacedHead, IForwardModel> create,
        RunLog? log
    )
    {
        if (!SensorLayout.HasMeg(head.Sensors))
        {
            throw new InputException(
                $"--model {Name(options.Kind)} is for MEG, and no MEG channel is in use. Give --model bem, fem or sphere."
            );
        }

        if (!SensorLayout.HasEeg(head.Sensors))
        {
            return create(head);
        }

        PlacedHead Only(bool meg) =>
            head with
            {
                Sensors = head.Sensors with
                {
                    Channels =
                    [
                        .. head.Sensors.Channels.Select(channel =>
                            channel.IsMeg == meg ? channel : channel with { IsBad = true }
                        ),
                    ],
                },
            };
        log?.Warn($"--model {Name(options.Kind)} is for MEG. The EEG channels are modelled with boundary elements.");
        return new JointModel(
            head,
            Create(Only(meg: false), options with { Kind = ForwardKind.Bem }, log),
            create(Only(meg: true))
        );
    }
}
