package org.gearsloth.engine.submit;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;

/** Adds a batch of submissions within one transaction, keeping keys unique. */
public final class InsertBatch {
    private final ChangeSet changes;
    private final Map<String, Entry> holders = new HashMap<>();

    /** The lanes that have a backlog, which a due task joins at once rather than be moved there by a runner. */
    private Set<Lane> backedUp = Set.of();

    /** The ids of the submissions in doubt that come later in the batch. */
    private final Set<String> doubtedLater = new HashSet<>();

    private InsertBatch(ChangeSet changes) {
        this.changes = changes;
    }

    /** Returns the ids of each submission's tasks. */
    public static List<List<String>> admit(ChangeSet changes, List<Submission> batch) {
        InsertBatch insertion = new InsertBatch(changes);
        insertion.lookAhead(batch);
        batch.stream().filter(Submission::inDoubt).forEach(doubted -> insertion.doubtedLater.addAll(doubted.ids()));
        List<List<String>> ids = new ArrayList<>(batch.size());
        for (Submission submission : batch) {
            ids.add(insertion.add(submission));
        }
        return ids;
    }

    /** Whether a commit that was in doubt happened. Locking its rows waits for it, should it still be under way. */
    public static boolean wasCommitted(Transaction store, Submission submission) {
        return submission.inDoubt()
                && (store.find(submission.ids()).stream()
                                .anyMatch(row -> row.progress().state() != State.STAGED)
                        || store.history()
                                .filter(history ->
                                        !history.find(submission.ids()).isEmpty())
                                .isPresent());
    }

    /** A task that has failed is kept, but gives up its key to a live one. */
    public static void takeKeyFrom(ChangeSet changes, Entry failed) {
        changes.rewrite(failed, new Entry(Rows.withoutKey(changes.store(), failed.row()), failed.marks()));
    }

    private void lookAhead(List<Submission> batch) {
        // In order, so that two injectors seldom deadlock.
        Set<String> keys = new TreeSet<>();
        Set<Lane> lanes = new HashSet<>();
        for (Submission submission : batch) {
            for (NewTask task : submission.tasks()) {
                if (task.row().key() != null) {
                    keys.add(task.row().key());
                }
                Lane lane = laneToJoin(task);
                if (lane != null) {
                    lanes.add(lane);
                }
            }
        }
        if (!keys.isEmpty()) {
            changes.queues()
                    .findByKeys(List.copyOf(keys))
                    .forEach(entry -> holders.put(entry.row().key(), entry));
        }
        if (!lanes.isEmpty()) {
            changes.groups()
                    .lock(lanes.stream()
                            .filter(lane -> lane.group() != null)
                            .map(Lane::function)
                            .collect(Collectors.toSet()));
            backedUp = changes.outlook().occupied(lanes);
        }
    }

    private @Nullable Lane laneToJoin(NewTask task) {
        TaskFields fields = task.fields();
        if (fields == null
                || fields.controller() != null
                || fields.options().recurrence() != null
                || task.row().progress().due() > changes.now()) {
            return null;
        }
        Lane lane = new Lane(
                task.row().function(),
                fields.options().priority(),
                fields.options().group());
        return lane.group() == null || changes.groups().isLimited(lane)
                ? lane
                : new Lane(lane.function(), lane.priority(), null);
    }

    private List<String> add(Submission submission) {
        boolean committed = wasCommitted(changes.store(), submission);
        List<String> ids = new ArrayList<>(submission.tasks().size());
        for (NewTask task : submission.tasks()) {
            Row row = task.row();
            Entry holder = row.key() == null ? null : holders.get(row.key());
            boolean kept = holder != null && Entries.isOpen(holder, changes.now()) && !task.replaces();
            ids.add(kept ? requireNonNull(holder).id() : row.id());
            doubtedLater.remove(row.id());
            // The commit in doubt did happen, and in it a later task replaced this one.
            boolean superseded = holder != null && doubtedLater.contains(holder.id());
            if (!kept && !committed && !superseded) {
                insert(task, holder);
            }
        }
        return ids;
    }

    private void insert(NewTask task, @Nullable Entry holder) {
        Entry entry = place(task);
        if (holder != null && Entries.isOpen(holder, changes.now())) {
            entry = Replacement.of(changes, holder, entry, requireNonNull(task.fields()));
        } else if (holder != null) {
            takeKeyFrom(changes, holder);
        }
        if (task.fields() == null) {
            changes.insert(entry);
        } else {
            changes.insert(entry, task.fields());
        }
        if (entry.row().key() != null) {
            holders.put(entry.row().key(), entry);
        }
    }

    private Entry place(NewTask task) {
        TaskFields fields = task.fields();
        if (fields == null) {
            return new Entry(task.row(), Marks.of(task.row()));
        }
        Entry entry = new Entry(task.row(), Entries.marks(fields, Notes.NONE));
        Lane lane = backedUp.isEmpty() ? null : laneToJoin(task);
        return lane == null || !backedUp.contains(lane)
                ? entry
                : Entries.parked(
                        entry,
                        lane.group() == null ? Place.WAITING : Place.HELD,
                        entry.row().progress(),
                        Notes.NONE,
                        changes.terms(entry, fields).expires(entry));
    }
}
