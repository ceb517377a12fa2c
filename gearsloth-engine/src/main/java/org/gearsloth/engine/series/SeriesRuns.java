package org.gearsloth.engine.series;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.Attempts;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.FiredSpans;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.cron.Overlap;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;

/** Makes the occurrences of a series, each of which is a task with an id of its own. */
public final class SeriesRuns {
    private static final int MAX_FORMER_IDS = 20;

    /** A new occurrence, and its series once that has counted it. */
    private record Run(StoredTask occurrence, StoredTask series, boolean skipped, boolean blocked) {}

    private SeriesRuns() {}

    /** Locks in one statement what {@link #fire} will read for the series among some due tasks. */
    public static void prepareToFire(ChangeSet changes, List<StoredTask> due) {
        changes.lockAhead(due.stream()
                .filter(StoredTask::isSeries)
                .flatMap(series -> Stream.concat(
                        progress(series).openRuns().stream(),
                        Stream.of(occurrenceId(series, series.attempts().deliveries() + 1)))));
    }

    /** Moves a due series on, past whatever it has missed. Returns the new occurrence, if it may be sent now. */
    public static Optional<StoredTask> fire(
            ChangeSet changes, StoredTask series, TaskFields fields, Recurrence recurrence) {
        long due = series.place();
        long anchor = series.times().firstDue();
        Run run = addRun(changes, series, fields, due);
        FiredSpans fired = progress(series).fired().plus(due, recurrence, anchor);
        StoredTask updated = with(run.series, progress(run.series).withFired(fired));
        // The search starts from now and not from the horizon, since the times within pre_poll have not been missed.
        fired.next(Math.max(due, changes.now()), recurrence, anchor)
                .ifPresentOrElse(
                        next -> Transitions.scheduleNext(changes, series, updated, next),
                        () -> Transitions.remove(changes, series));
        return run.skipped || run.blocked ? Optional.empty() : Optional.of(run.occurrence);
    }

    /**
     * Adds an occurrence that is due now, and leaves the series' own times as they are. Throws {@link
     * BadInputException} if the occurrence would be skipped.
     */
    public static StoredTask runNow(ChangeSet changes, StoredTask series) {
        Run run = addRun(changes, series, changes.fields(series), changes.now());
        if (run.skipped) {
            throw new BadInputException("The series has a run that has not ended, so another would be skipped");
        }
        changes.save(series, run.series);
        return run.occurrence;
    }

    private static Run addRun(ChangeSet changes, StoredTask series, TaskFields fields, long due) {
        Overlap overlap = fields.options().overlap();
        List<StoredTask> open = makeWay(changes, series, overlap);
        int number = freeNumber(changes, series);
        TaskFields own = fields.occurrence();
        StoredTask occurrence = StoredTask.submitted(occurrenceId(series, number), own, due, due)
                .with(Relations.NONE.withOwner(new Relations.OfSeries(series.id(), series.key())));
        boolean overlaps = !open.isEmpty() && overlap != Overlap.ALLOW;
        boolean skipped =
                (overlaps && overlap == Overlap.SKIP) || open.stream().anyMatch(run -> isUnstarted(run, changes.now()));
        List<String> openIds = new ArrayList<>(open.stream().map(StoredTask::id).toList());
        if (skipped) {
            Transitions.skipUnstored(changes, occurrence);
        } else {
            if (overlaps) {
                Transitions.submitBlocked(changes, occurrence, openIds.get(openIds.size() - 1));
            } else {
                Transitions.submit(changes, occurrence, own);
            }
            openIds.add(occurrence.id());
        }
        StoredTask updated = with(series, progress(series).withOpenRuns(openIds))
                .with(series.attempts().withDeliveries(number));
        return new Run(occurrence, updated, skipped, overlaps);
    }

    /**
     * Ends a series that another replaces, and returns the new one for the caller to store. The new series takes over
     * the unfinished occurrences, and keeps the old one's next time if its schedule is the same.
     */
    public static StoredTask handOver(ChangeSet changes, StoredTask old, StoredTask fresh, boolean sameSchedule) {
        List<StoredTask> open = open(changes, old);
        for (StoredTask run : open) {
            changes.save(run, run.with(run.relations().withOwner(new Relations.OfSeries(fresh.id(), fresh.key()))));
        }
        List<String> formerIds = Stream.concat(Stream.of(old.id()), progress(old).formerIds().stream())
                .filter(id -> !changes.store()
                        .idsStartingWith(TaskIds.occurrencePrefix(id))
                        .isEmpty())
                .limit(MAX_FORMER_IDS)
                .toList();
        // Without its link to the occurrences, the old series ends alone.
        Transitions.replace(changes, old.with(old.relations().withSeries(null)), fresh.id());

        FiredSpans fired = sameSchedule ? progress(old).fired() : SeriesProgress.NEW.fired();
        StoredTask next = with(
                fresh,
                new SeriesProgress(fired, open.stream().map(StoredTask::id).toList(), formerIds, false));
        return sameSchedule ? Transitions.dueAt(next.with(old.times()), old.place()) : next;
    }

    /** Brings back a series that a step of the clock has left waiting beyond times that it has not had. */
    public static void rewind(ChangeSet changes, StoredTask series) {
        Recurrence recurrence = changes.fields(series).options().recurrence();
        if (recurrence != null && series.state() instanceof TaskState.Scheduled scheduled) {
            long next = progress(series)
                    .fired()
                    .next(changes.now(), recurrence, series.times().firstDue())
                    .orElse(scheduled.due());
            if (next < scheduled.due()) {
                Transitions.scheduleNext(changes, series, series, next);
            }
        }
    }

    /** Drops an occurrence that is only retrying unless runs may overlap, and frees one whose wait is over. */
    static List<StoredTask> makeWay(ChangeSet changes, StoredTask series, Overlap overlap) {
        List<StoredTask> open = new ArrayList<>();
        for (StoredTask run : open(changes, series)) {
            if (overlap != Overlap.ALLOW && run.attempts().last() == Attempts.Last.FAILED && !run.mayStart()) {
                Transitions.skip(changes, run);
            } else if (open.isEmpty() && run.state() instanceof TaskState.Blocked) {
                open.add(Transitions.unblock(changes, run));
            } else {
                open.add(run);
            }
        }
        return open;
    }

    /** The latest occurrences that may still run, oldest first. */
    static List<StoredTask> open(ChangeSet changes, StoredTask series) {
        List<String> ids = progress(series).openRuns();
        return changes.find(ids).stream()
                .filter(StoredTask::isOpen)
                .sorted(Comparator.comparingInt(run -> ids.indexOf(run.id())))
                .toList();
    }

    /** A series that release 1.0 stored has none until it first falls due. */
    static SeriesProgress progress(StoredTask series) {
        return requireNonNullElse(series.relations().series(), SeriesProgress.NEW);
    }

    static StoredTask with(StoredTask series, SeriesProgress progress) {
        return series.with(series.relations().withSeries(progress));
    }

    /** Whether an occurrence is due, and no worker or standalone controller has had it. */
    private static boolean isUnstarted(StoredTask run, long now) {
        CurrentDelivery delivery = run.delivery();
        if (delivery != null) {
            return !delivery.isLease()
                    && delivery.work() == null
                    && run.attempts().deliveries() == 1
                    && run.times().firstDue() <= now;
        }
        return run.state().phase(now) == Phase.WAITING && run.attempts().deliveries() == 0;
    }

    /** A backup that was taken while the series fired can hold an occurrence that its series has not counted. */
    private static int freeNumber(ChangeSet changes, StoredTask series) {
        int number = series.attempts().deliveries() + 1;
        while (changes.find(occurrenceId(series, number)).isPresent()) {
            number++;
        }
        return number;
    }

    private static String occurrenceId(StoredTask series, int number) {
        return TaskIds.occurrencePrefix(series.id()) + Integer.toUnsignedString(number);
    }
}
