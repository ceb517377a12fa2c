package org.gearsloth.engine.ledger;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Progress;
import org.gearsloth.store.State;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Carries out one request to cancel or reschedule. After a commit in doubt it insists until one is sure, and keeps to
 * the row that it found first, since the key may by then name another task.
 */
public final class Edits {
    private static final long DOUBT_PAUSE_NANOS = 200_000_000;

    /** A task as it was found, and its id afterwards. */
    private record Edit(Entry before, String newId) {}

    private final TaskTransactions books;
    private volatile @Nullable Edit tried;

    Edits(TaskTransactions books) {
        this.books = books;
    }

    /** Returns the task as it was, but running if anything of it may still start. */
    public Optional<Entry> cancel(TaskRef task) {
        return commit(
                changes -> Rows.find(changes.store(), task).map(entry -> remove(changes, entry)),
                (changes, doubted) -> find(changes, doubted.before.id())
                        .map(entry -> remove(changes, entry))
                        .or(() -> Optional.of(vanished(changes, doubted.before))));
    }

    Optional<Entry> reschedule(TaskRef task, long at) {
        return commit(
                changes -> Rows.find(changes.store(), task).map(entry -> move(changes, entry, at)),
                // Moving it twice could run it twice, if it was sent in between.
                (changes, doubted) -> find(changes, doubted.before.id())
                        .filter(entry ->
                                entry.row().firstDue() == doubted.before.row().firstDue())
                        .map(entry -> move(changes, entry, at))
                        .or(() -> find(changes, doubted.newId)));
    }

    /** Unlike the edit of one task, a batch leaves a commit in doubt to its caller. */
    int cancelAll(List<String> ids, Predicate<Entry> wanted) {
        return books.write(changes -> {
            List<Entry> entries = picked(changes, ids, wanted);
            entries.forEach(entry -> discard(changes, entry));
            entries.forEach(entry -> changes.occurrences().cancelAll(entry, Set.of()));
            return entries.size();
        });
    }

    int rescheduleAll(List<String> ids, Predicate<Entry> wanted, long at) {
        return books.write(changes -> {
            List<Entry> entries = picked(changes, ids, wanted);
            entries.forEach(entry -> move(changes, entry, at));
            return entries.size();
        });
    }

    /** Ends a task, and a series' occurrences but for some. Returns whether any of them may still start. */
    public static boolean cancel(ChangeSet changes, Entry entry, Set<String> spared) {
        discard(changes, entry);
        return changes.occurrences().cancelAll(entry, spared) || mayStart(entry, changes.now());
    }

    /** A task that has failed has its record already. */
    static void discard(ChangeSet changes, Entry entry) {
        if (Entries.isOpen(entry, changes.now())) {
            changes.end(entry, Ended.Outcome.CANCELLED);
        } else if (!Entries.isHidden(entry)) {
            changes.delete(entry);
        }
    }

    /** A delivery that timed out or was lost may have left a job behind. */
    static boolean mayStart(Entry entry, long now) {
        return Entries.isRunning(entry, now)
                || (entry.row().progress().state() == State.RUNNING && !Entries.hasFailed(entry));
    }

    private Optional<Entry> commit(
            Function<ChangeSet, Optional<Entry>> first, BiFunction<ChangeSet, Edit, Optional<Entry>> again) {
        for (Edit doubted = null; ; LockSupport.parkNanos(DOUBT_PAUSE_NANOS)) {
            Edit earlier = doubted;
            try {
                return books.write(changes -> {
                    tried = earlier;
                    return earlier == null ? first.apply(changes) : again.apply(changes, earlier);
                });
            } catch (StoreException e) {
                doubted = e.kind() == StoreException.Kind.IN_DOUBT ? tried : doubted;
                if (doubted == null || Thread.currentThread().isInterrupted()) {
                    throw e;
                }
            }
        }
    }

    private Entry remove(ChangeSet changes, Entry entry) {
        Entry answer = cancel(changes, entry, Set.of()) ? running(entry) : entry;
        tried = new Edit(answer, entry.id());
        return answer;
    }

    /** A task that fell due during the doubt may be gone because it ran, and "scheduled" would promise otherwise. */
    private static Entry vanished(ChangeSet changes, Entry entry) {
        Progress was = entry.row().progress();
        return was.state().isLive() && was.due() <= changes.horizon() ? running(entry) : entry;
    }

    private static Entry running(Entry entry) {
        return Entries.with(entry, entry.row().progress().withState(State.RUNNING), Notes.of(entry));
    }

    private Entry move(ChangeSet changes, Entry entry, long at) {
        TaskFields task = runnable(changes, entry);
        Progress was = entry.row().progress();
        boolean series = task.options().recurrence() != null;
        Progress progress = new Progress(
                State.SCHEDULED,
                false,
                Math.max(at, changes.now()),
                0,
                series ? was.deliveries() : 0,
                Progress.scheduled(0, task.maxDeliveries()).remaining(),
                was.lastError());
        // Under its old id, a late ejection of the earlier delivery would remove it.
        String id = was.firstRun() == 0 ? entry.id() : changes.newId();
        Notes notes = Entries.notesAfterDelivery(entry)
                .without(
                        Notes.Note.FELL_DUE,
                        Notes.Note.FAILED_DELIVERY,
                        Notes.Note.FAILED_AT,
                        Notes.Note.BEHIND,
                        Notes.Note.HEIR,
                        Notes.Note.COVERED);
        Entry next = Entries.of(id, task, at, progress, notes);
        if (id.equals(entry.id())) {
            changes.delete(entry);
        } else {
            discard(changes, entry);
        }
        if (next.row().key() != null) {
            reclaimKey(changes, next.row().key());
        }
        changes.insert(next);
        tried = new Edit(entry, id);
        return next;
    }

    private static TaskFields runnable(ChangeSet changes, Entry entry) {
        try {
            TaskFields task = changes.terms(entry).task();
            task.checkPayload();
            // Such a row may lie in a member of a composite whose locks do not keep keys unique.
            if (entry.row().function().isEmpty() && task.options().key() != null) {
                throw new BadInputException("It was never accepted with its key; submit it again");
            }
            return task;
        } catch (BadInputException e) {
            throw new BadInputException("The stored task cannot be revived. " + e.getMessage());
        }
    }

    private static void reclaimKey(ChangeSet changes, String key) {
        changes.flush();
        for (Entry holder : changes.queues().findByKeys(List.of(key))) {
            if (Entries.isOpen(holder, changes.now())) {
                throw new BadInputException("The task cannot be revived: its key now belongs to task " + holder.id());
            }
            InsertBatch.takeKeyFrom(changes, holder);
        }
    }

    private static List<Entry> picked(ChangeSet changes, List<String> ids, Predicate<Entry> wanted) {
        return changes.find(ids).stream()
                .filter(entry -> !Entries.isHidden(entry) && wanted.test(entry))
                .toList();
    }

    private static Optional<Entry> find(ChangeSet changes, String id) {
        return Rows.find(changes.store(), new TaskRef.ById(id));
    }
}
