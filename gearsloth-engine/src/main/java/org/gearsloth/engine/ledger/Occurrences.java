package org.gearsloth.engine.ledger;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.FiredSpans;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.cron.Overlap;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** The tasks that a series makes, each with an id of its own, and what their ends mean for the series. */
public final class Occurrences {
    /** One that runs and one that waits. */
    private static final int MAX_OPEN = 2;

    private final ChangeSet changes;

    /** By series, what becomes of the error that it shows. */
    private final Map<String, UnaryOperator<Progress>> news = new TreeMap<>();

    public Occurrences(ChangeSet changes) {
        this.changes = changes;
    }

    /** Moves a due series on, past whatever it has missed. Returns the new occurrence, if it may be sent now. */
    public Optional<Entry> fire(Entry series, TaskFields task, Recurrence recurrence) {
        Progress was = series.row().progress();
        List<Entry> open = makeWay(series, task.options().overlap());
        Entry occurrence = occurrence(series, task.occurrence());
        boolean overlaps = !open.isEmpty() && task.options().overlap() != Overlap.ALLOW;
        boolean skipped = open.stream().anyMatch(this::isWaiting)
                || (overlaps && task.options().overlap() == Overlap.SKIP);
        if (skipped) {
            changes.record(occurrence, Outcome.SKIPPED, null);
        } else {
            changes.insert(overlaps ? behind(occurrence, open.get(open.size() - 1)) : occurrence);
            open.add(occurrence);
        }

        long anchor = series.row().firstDue();
        FiredSpans covered = FiredSpans.of(Notes.of(series)).plus(was.due(), recurrence, anchor);
        // Not from the horizon: the occurrences within pre_poll have not been missed.
        OptionalLong next = covered.next(Math.max(was.due(), changes.now()), recurrence, anchor);
        if (next.isPresent()) {
            Progress progress = new Progress(
                    State.SCHEDULED,
                    false,
                    next.getAsLong(),
                    0,
                    was.deliveries() + 1,
                    was.remaining(),
                    was.lastError());
            changes.update(
                    series,
                    Entries.moved(series, Place.TIMELINE, progress, withOpen(covered.noteIn(Notes.of(series)), open)));
        } else {
            changes.delete(series);
        }
        return skipped || overlaps ? Optional.empty() : Optional.of(occurrence);
    }

    /** The latest occurrences of a series that may still run, oldest first. */
    public List<Entry> open(Entry series) {
        List<String> ids = openIds(series);
        return changes.find(ids).stream()
                .filter(entry -> Entries.isOpen(entry, changes.now()))
                .sorted(Comparator.comparingInt(entry -> ids.indexOf(entry.id())))
                .collect(Collectors.toCollection(ArrayList::new));
    }

    /** Whether an occurrence is due, and no worker or controller of its own has had it. */
    public boolean isWaiting(Entry entry) {
        Notes notes = Notes.of(entry);
        int untaken = Entries.token(entry).isEmpty() || notes.has(Note.STARTED) ? 0 : 1;
        return entry.row().progress().deliveries() == untaken
                && entry.row().firstDue() <= changes.now()
                && (entry.row().progress().due() <= changes.now() || untaken == 1 || notes.has(Note.BEHIND));
    }

    /**
     * Ends the unfinished occurrences of a series, or a failing one would be sent for ever. Returns whether any may
     * still start.
     */
    boolean cancelAll(Entry series, Set<String> spared) {
        // A series counts its occurrences as deliveries, but is never sent itself.
        Progress progress = series.row().progress();
        if (progress.firstRun() != 0
                || (progress.deliveries() == 0 && openIds(series).isEmpty())) {
            return false;
        }
        boolean mayStart = false;
        for (Set<String> passed = new HashSet<>(spared); ; changes.flush()) {
            List<String> ids = Stream.concat(
                            openIds(series).stream(),
                            changes.store().idsStartingWith(TaskIds.occurrencePrefix(series.id())).stream())
                    .filter(passed::add)
                    .toList();
            if (ids.isEmpty()) {
                return mayStart;
            }
            for (Entry entry : changes.find(ids)) {
                mayStart |= Edits.mayStart(entry, changes.now());
                Edits.discard(changes, entry);
            }
        }
    }

    public void ended(Entry entry, Outcome outcome) {
        if (outcome == Outcome.CANCELLED) {
            // The next may be waiting for it.
            seriesOf(entry).ifPresent(series -> news.putIfAbsent(series, UnaryOperator.identity()));
        } else if (outcome != Outcome.SKIPPED) {
            tell(
                    entry,
                    outcome == Outcome.SUCCEEDED ? null : entry.row().progress().lastError());
        }
    }

    /** Gives a task's series, if it has one, its last error or none. */
    public void tell(Entry entry, @Nullable String error) {
        seriesOf(entry).ifPresent(series -> news.put(series, progress -> progress.withLastError(error)));
    }

    /** Brings the series up to date with their occurrences. Returns whether there was anything to do. */
    public boolean settle() {
        if (news.isEmpty()) {
            return false;
        }
        Map<String, UnaryOperator<Progress>> errors = Map.copyOf(news);
        List<String> ids = List.copyOf(news.keySet());
        news.clear();
        for (Entry series : changes.find(ids)) {
            Progress progress =
                    requireNonNull(errors.get(series.id())).apply(series.row().progress());
            if (!progress.equals(series.row().progress())) {
                changes.update(series, Entries.with(series, progress, Notes.of(series)));
            }
            if (openIds(series).size() > 1) {
                List<Entry> open = open(series);
                if (open.stream().anyMatch(entry -> Notes.of(entry).has(Note.BEHIND))) {
                    makeWay(series, Overlap.WAIT);
                }
            }
        }
        return true;
    }

    public static Notes withOpen(Notes notes, List<Entry> open) {
        return notes.with(
                Note.OPEN,
                open.stream()
                        .skip(Math.max(0, open.size() - MAX_OPEN))
                        .map(Entry::id)
                        .collect(Collectors.joining(" ")));
    }

    /** Drops what is only retrying unless occurrences may overlap, and frees one whose wait is over. */
    private List<Entry> makeWay(Entry series, Overlap overlap) {
        List<Entry> open = new ArrayList<>();
        for (Entry entry : open(series)) {
            if (overlap != Overlap.ALLOW && Entries.hasFailed(entry)) {
                changes.end(entry, Outcome.SKIPPED);
            } else if (open.isEmpty() && Notes.of(entry).has(Note.BEHIND)) {
                Progress progress = entry.row().progress().withDue(entry.row().firstDue());
                Entry freed = Entries.with(entry, progress, Notes.of(entry).without(Note.BEHIND));
                changes.update(entry, freed);
                open.add(freed);
            } else {
                open.add(entry);
            }
        }
        return open;
    }

    private static Optional<String> seriesOf(Entry entry) {
        String heir = Notes.of(entry).get(Note.HEIR);
        return Optional.ofNullable(heir.isEmpty() ? TaskIds.seriesOf(entry.id()) : heir);
    }

    public static List<String> openIds(Entry series) {
        String ids = Notes.of(series).get(Note.OPEN);
        return ids.isEmpty() ? List.of() : List.of(ids.split(" ", -1));
    }

    private static Entry occurrence(Entry series, TaskFields task) {
        Progress was = series.row().progress();
        String key = series.row().key();
        return Entries.of(
                TaskIds.occurrencePrefix(series.id()) + Integer.toUnsignedString(was.deliveries() + 1),
                task,
                was.due(),
                Progress.scheduled(was.due(), task.maxDeliveries()),
                Notes.NONE.with(Note.SERIES_KEY, key == null ? "" : JsonBuilder.quote(key)));
    }

    private static Entry behind(Entry occurrence, Entry running) {
        return Entries.with(
                occurrence,
                occurrence.row().progress().withDue(Dates.MAX_MILLIS),
                Notes.of(occurrence).with(Note.BEHIND, running.id()));
    }
}
