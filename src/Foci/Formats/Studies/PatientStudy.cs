using Foci.Formats.Storage;
using Foci.Recordings;

namespace Foci.Formats.Studies;

/// <summary>The files of one patient, read as one recording. A single file is a study too, and is left as it is.</summary>
internal sealed class PatientStudy : IDisposable
{
    /// <summary>Marks of one label in two files are one event if they are this close: two samples of the slowest EEG.</summary>
    private const double SameMarkSeconds = 0.02;

    private readonly IReadOnlyList<StudyFile> opened;

    private PatientStudy(IReadOnlyList<StudyFile> opened, IReadOnlyList<ScheduledFile> schedule, Recording recording)
    {
        this.opened = opened;
        Recording = recording;
        var withSamples = schedule.Where(file => file.Pieces.Length > 0);
        ScheduledFile[] used = [.. withSamples.OrderBy(file => file.StartSeconds)];
        Files = Array.ConvertAll(used, file => file.Matched.File);
        Timeline = new(Array.ConvertAll(used, OnTimeline));
    }

    /// <summary>Its warnings are those of all files.</summary>
    public Recording Recording { get; }

    /// <summary>Those that gave samples, in the order of <see cref="Timeline"/>.</summary>
    public IReadOnlyList<StudyFile> Files { get; }

    public Timeline Timeline { get; }

    /// <param name="paths">Recordings, or folders of them.</param>
    /// <param name="isOnePatient">Whether to join files that seem to be of different patients.</param>
    public static PatientStudy Open(IReadOnlyList<string> paths, ReadOptions options, bool isOnePatient, RunLog log)
    {
        if (paths.Count == 0)
        {
            throw new InputException("No recording was given. Give a file, several files, or their folder.");
        }

        List<StudyFile> files = new StudyFinder(options, log).Open(paths);
        try
        {
            return files.Count == 1 ? Alone(files[0]) : Join(files, isOnePatient, log);
        }
        catch
        {
            files.ForEach(file => file.Recording.Dispose());
            throw;
        }
    }

    public void Dispose()
    {
        foreach (StudyFile file in opened)
        {
            file.Recording.Dispose();
        }
    }

    private static PatientStudy Alone(StudyFile file)
    {
        RecordingPiece[] whole = [.. file.Info.Segments.Select(segment => new RecordingPiece(file.Recording, segment))];
        var matched = new MatchedFile(file, file.Recording);
        var scheduled = new ScheduledFile(matched, 0, whole);
        return new([file], [scheduled], file.Recording);
    }

    private static PatientStudy Join(List<StudyFile> opened, bool isOnePatient, RunLog log)
    {
        List<StudyFile> files = WithDistinctNames(opened);
        StudyChecks.RequireContinuous(files);
        if (!isOnePatient)
        {
            StudyChecks.RequireOnePatient(files);
        }

        // By time, so that the order in which the files were typed changes nothing.
        files = [.. files.OrderBy(file => file.Date).ThenBy(file => file.Date is null ? null : file.Clock)];
        var montage = StudyMontage.Choose(files);
        StudyChecks.RequireOneMegSetup(montage.Lead, files, log);
        List<ScheduledFile> schedule = new StudySchedule(isOnePatient, log).Arrange(montage.Apply(log));

        RecordingPiece[] pieces =
        [
            .. schedule.SelectMany(file => file.Pieces).OrderBy(piece => piece.Run.StartSeconds),
        ];
        MatchedFile first = schedule[0].Matched;
        bool hasAppended = schedule.Skip(1).Any(file => file.IsAppended);
        RecordingInfo info = first.Signals.Info with
        {
            Segments = Segments(pieces, schedule),
            Marks = Marks(schedule),
            Warnings = Warnings(files),

            // Marks that are given by the clock would be misplaced in a file that is not at its own time.
            StartClock = hasAppended ? null : first.File.Clock,
        };
        return new(opened, schedule, new JoinedRecording(pieces, info));
    }

    /// <summary>Exports often give each folder's file the same name. A number tells them apart, since a folder's name may be the patient's.</summary>
    private static List<StudyFile> WithDistinctNames(List<StudyFile> files)
    {
        StudyFile Named(StudyFile file, int index) =>
            files.Count(other => other.Name == file.Name) > 1
                ? file with
                {
                    Name = $"{file.Name} ({index + 1})",
                }
                : file;

        return [.. files.Select(Named)];
    }

    /// <summary>A file that goes on where the last one ended extends its segment, so that no event at the cut is lost.</summary>
    private static List<Segment> Segments(RecordingPiece[] pieces, List<ScheduledFile> schedule)
    {
        HashSet<Recording> appended = [.. schedule.Where(file => file.IsAppended).Select(file => file.Matched.Signals)];
        bool Continues(RecordingPiece before, RecordingPiece after)
        {
            double rateHz = before.Source.Info.RateHz;
            double gap = after.Run.StartSeconds - StudySchedule.Span(before.Run, rateHz).End;
            bool touches = before.Source != after.Source && Math.Abs(gap * rateHz) < 0.5;
            return touches && !appended.Contains(after.Source) && SignalMatch.Continues(before, after);
        }

        List<Segment> segments = [];
        long next = 0;
        foreach ((int index, RecordingPiece piece) in pieces.Index())
        {
            if (index > 0 && Continues(pieces[index - 1], piece))
            {
                Segment last = segments[^1];
                segments[^1] = last with { SampleCount = last.SampleCount + piece.Run.SampleCount };
            }
            else
            {
                segments.Add(piece.Run with { FirstSample = next });
            }

            next += piece.Run.SampleCount;
        }

        return segments;
    }

    /// <summary>A mark in an overlap counts whichever file has it, and once if both do.</summary>
    private static Mark[] Marks(List<ScheduledFile> schedule)
    {
        List<Mark> marks = [];
        foreach (ScheduledFile file in schedule)
        {
            Mark[] earlier = [.. marks.Where(mark => mark.TimeSeconds >= file.StartSeconds - SameMarkSeconds)];
            bool IsRepeat(Mark mark) =>
                earlier.Any(other =>
                    Math.Abs(other.TimeSeconds - mark.TimeSeconds) <= SameMarkSeconds && IsSameLabel(other, mark)
                );

            var own = file.Matched.File.Info.Marks.Select(mark => InStudy(mark, file));
            marks.AddRange(own.Where(mark => !IsRepeat(mark)));
        }

        return [.. marks.OrderBy(mark => mark.TimeSeconds)];
    }

    /// <summary>A stretch that begins before its own file says nothing of the file that was put before that.</summary>
    private static Mark InStudy(Mark mark, ScheduledFile file)
    {
        double early = file.IsAppended ? Math.Clamp(-mark.TimeSeconds, 0, mark.DurationSeconds) : 0;
        return mark with
        {
            TimeSeconds = mark.TimeSeconds + early + file.StartSeconds,
            DurationSeconds = mark.DurationSeconds - early,
        };
    }

    /// <summary>BrainVision puts a type before the label, which a copy in another format lacks.</summary>
    private static bool IsSameLabel(Mark one, Mark other) => one.Label.Split('/')[^1] == other.Label.Split('/')[^1];

    /// <summary>What all files warn of is said once, and the rest with the names of its files.</summary>
    private static string[] Warnings(List<StudyFile> files) =>
        [
            .. files
                .SelectMany(file => file.Info.Warnings, (file, warning) => KeyValuePair.Create(warning, file.Name))
                .GroupBy(said => said.Key, said => said.Value)
                .Select(names => names.Count() == files.Count ? names.Key : $"{HeaderText.List(names)}: {names.Key}"),
        ];

    private static TimelineFile OnTimeline(ScheduledFile file)
    {
        Interval[] used = [.. file.Pieces.Select(piece => StudySchedule.Span(piece.Run, piece.Source.Info.RateHz))];
        return new(file.Matched.File.Name, file.StartSeconds, file.Matched.File.Clock, used);
    }
}
