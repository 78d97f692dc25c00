namespace Foci.Episodes;

/// <summary>Joins rhythms that follow each other into runs, since a seizure changes its rhythm as it goes.</summary>
internal static class RunBuilder
{
    private const double LongestGapSeconds = 4;

    /// <summary>Parts of one seizure may lie this far apart, where muscle hides what is between them.</summary>
    private const double SameSeizureSeconds = 10;

    /// <summary>A doubtful rhythm is part of a run only if it is new and as large as the whole background.</summary>
    private const double LeastRiseDb = 8;
    private const double LeastSizeDb = 0;

    /// <summary>A doubtful rhythm may be the onset only if its field is this much like that of what follows.</summary>
    private const double LeastLikeness = 0.6;

    /// <summary>What a run of large waves needs if none of its rhythms is regular enough by itself.</summary>
    private const double IrregularSeconds = 15;
    private const double IrregularClarity = 80;
    private const double IrregularRiseDb = 13;
    private const double IrregularSecondShare = 0.5;
    private const double IrregularDrift = 0.3;
    private const double IrregularTopHz = 3;

    public static List<RhythmicRun> Build(IEnumerable<Rhythm> rhythms)
    {
        Rhythm[] parts = [.. rhythms.Where(rhythm => RhythmRules.IsIctal(rhythm) || MayBelongToRun(rhythm))];
        List<RhythmicRun> runs = [];
        foreach (RhythmicRun chain in Chains(parts).Select(WithoutStrangeLead))
        {
            if (!chain.Rhythms.Any(RhythmRules.IsIctal) && !IsLargeIrregularRun(chain))
            {
                continue;
            }

            RhythmicRun run = chain;
            if (runs.Count > 0 && AreOneSeizure(runs[^1], chain))
            {
                run = RhythmicRun.FromRhythms([.. runs[^1].Rhythms, .. chain.Rhythms]);
                runs.RemoveAt(runs.Count - 1);
            }

            runs.Add(run with { Evolves = run.Evolves || IsLargeIrregularRun(run) });
        }

        return runs;
    }

    /// <summary>The groups of rhythms that overlap or nearly do.</summary>
    public static List<RhythmicRun> Chains(IEnumerable<Rhythm> rhythms)
    {
        List<List<Rhythm>> chains = [];
        double end = double.NegativeInfinity;
        foreach (Rhythm rhythm in rhythms.OrderBy(rhythm => rhythm.Span.Start))
        {
            if (rhythm.Span.Start > end + LongestGapSeconds)
            {
                chains.Add([]);
            }

            chains[^1].Add(rhythm);
            end = Math.Max(end, rhythm.Span.End);
        }

        return [.. chains.Select(RhythmicRun.FromRhythms)];
    }

    /// <summary>Drops what only happened to come before the first rhythm that is ictal by itself.</summary>
    private static RhythmicRun WithoutStrangeLead(RhythmicRun chain)
    {
        if (chain.Rhythms.FirstOrDefault(RhythmRules.IsIctal) is not { } first)
        {
            return chain;
        }

        bool Belongs(Rhythm rhythm) =>
            rhythm.Span.Start >= first.Span.Start || rhythm.Field.LikenessTo(first.Field) >= LeastLikeness;
        return RhythmicRun.FromRhythms(chain.Rhythms.Where(Belongs));
    }

    private static bool MayBelongToRun(Rhythm rhythm) =>
        RhythmRules.Judge(rhythm) == RhythmVerdict.Doubtful
        && rhythm is { RiseDb: >= LeastRiseDb, SizeDb: >= LeastSizeDb }
        && !RhythmRules.MayBeChewing(rhythm);

    /// <summary>Bursts of spike-and-wave are counted one by one.</summary>
    private static bool AreOneSeizure(RhythmicRun earlier, RhythmicRun later) =>
        later.Span.Start - earlier.Span.End < SameSeizureSeconds && earlier.Pattern != EpisodePattern.SpikeAndWave;

    /// <summary>Large new waves that keep to one side and change their rate.</summary>
    private static bool IsLargeIrregularRun(RhythmicRun run)
    {
        IEnumerable<Rhythm[]> sides = run
            .Rhythms.Where(rhythm => RhythmRules.IsLarge(rhythm) && RhythmRules.SideOf(rhythm) is not null)
            .Where(rhythm => rhythm is { RiseDb: >= IrregularRiseDb, Field.SecondShare: >= IrregularSecondShare })
            .GroupBy(RhythmRules.SideOf, (_, side) => side.ToArray());
        return sides.Any(IsLongAndDrifts);
    }

    private static bool IsLongAndDrifts(Rhythm[] side)
    {
        int seconds = side.SelectMany(rhythm => rhythm.Course).DistinctBy(point => Math.Round(point.Seconds)).Count();
        bool isClear = side.Sum(rhythm => rhythm.Clarity) >= IrregularClarity;
        bool isFast = side.Max(rhythm => rhythm.Hz) >= IrregularTopHz;
        bool drifts =
            side.Max(rhythm => rhythm.HighestHz) >= (1 + IrregularDrift) * side.Min(rhythm => rhythm.LowestHz);
        return seconds >= IrregularSeconds && isClear && isFast && drifts;
    }
}
