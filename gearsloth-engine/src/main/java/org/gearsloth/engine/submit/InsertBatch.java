package org.gearsloth.engine.submit;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.DueTimes;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskKey;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.series.SeriesRuns;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Lane;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** Adds a batch of submissions within one transaction, keeping keys unique. */
public final class InsertBatch {
    private final ChangeSet changes;
    private final Map<String, StoredTask> holders = new HashMap<>();

    /** The ids of the submissions in doubt that come later in the batch. */
    private final Set<String> doubtedLater = new HashSet<>();

    /** The queues that have a backlog. A due task joins one at once, which saves a runner from moving it there. */
    private Set<Lane> backedUp = Set.of();

    /** A task to add, and whether a commit that was in doubt has stored it already. */
    private record Item(NewTask task, boolean committed) {}

    private InsertBatch(ChangeSet changes) {
        this.changes = changes;
    }

    /** Returns the ids of each submission's tasks. */
    public static List<List<String>> admit(ChangeSet changes, List<Submission> batch) {
        InsertBatch insertion = new InsertBatch(changes);
        Set<Lane> lanes = batch.stream()
                .flatMap(submission -> submission.tasks().stream())
                .map(task -> task.laneToJoin(changes.now()))
                .filter(Objects::nonNull)
                .collect(toSet());
        insertion.backedUp =
                lanes.isEmpty() ? Set.of() : changes.tasks().queues().occupied(lanes);
        return insertion.add(batch);
    }

    /** The same, but it leaves every task on the timeline, for a claim that follows. */
    public static List<List<String>> admitForClaim(ChangeSet changes, List<Submission> batch) {
        return new InsertBatch(changes).add(batch);
    }

    /** Whether a commit that was in doubt happened. Locking its rows waits for it, should it still be under way. */
    public static boolean wasCommitted(TaskTable tasks, Submission submission) {
        return submission.inDoubt()
                && TaskTable.batches(submission.ids()).stream()
                        .anyMatch(ids ->
                                tasks.find(ids).stream().anyMatch(task -> !(task.state() instanceof TaskState.Staged))
                                        || !tasks.records(ids).isEmpty());
    }

    /** Takes a key from a task that has failed or ended, so that another can have it. */
    public static void freeKey(ChangeSet changes, StoredTask holder) {
        if (holder.state() instanceof TaskState.Leftover leftover && leftover.delivery() == null) {
            Transitions.remove(changes, holder);
        } else {
            Transitions.changeKey(changes, holder, null);
        }
    }

    private List<List<String>> add(List<Submission> batch) {
        List<Item> items = new ArrayList<>();
        for (Submission submission : batch) {
            boolean committed = wasCommitted(changes.tasks(), submission);
            submission.tasks().forEach(task -> items.add(new Item(task, committed)));
            if (submission.inDoubt()) {
                doubtedLater.addAll(submission.ids());
            }
        }
        List<String> ids = new ArrayList<>(items.size());
        // The tasks that have the keys are read a part at a time, since they may be far larger than the request.
        for (List<Item> part : TaskTable.batches(items)) {
            holders.clear();
            changes.findByKeys(part.stream()
                            .map(item -> item.task.task().key())
                            .filter(Objects::nonNull)
                            .distinct()
                            .toList())
                    .forEach(holder -> holders.put(holder.key(), holder));
            part.forEach(item -> ids.add(add(item)));
        }
        List<List<String>> bySubmission = new ArrayList<>(batch.size());
        int from = 0;
        for (Submission submission : batch) {
            bySubmission.add(
                    List.copyOf(ids.subList(from, from + submission.tasks().size())));
            from += submission.tasks().size();
        }
        return bySubmission;
    }

    /** Returns the id to answer with. */
    private String add(Item item) {
        NewTask task = item.task;
        String key = task.task().key();
        StoredTask holder = key == null ? null : holders.get(key);
        doubtedLater.remove(task.id());
        if (holder != null && holder.holdsKey(changes.now()) && !task.replaces()) {
            return holder.id();
        }
        // If a later task of the batch has the key, the commit in doubt did happen, and in it that task replaced this
        // one.
        if (!item.committed && (holder == null || !doubtedLater.contains(holder.id()))) {
            insert(task, holder);
        }
        return task.id();
    }

    private void insert(NewTask task, @Nullable StoredTask holder) {
        TaskFields fields = task.fields();
        StoredTask stored = fields == null ? task.task() : takeKey(withinMaxWait(task.task(), holder), fields, holder);
        Lane lane = backedUp.isEmpty() || holder != null ? null : task.laneToJoin(changes.now());
        if (fields != null && lane != null && backedUp.contains(lane)) {
            stored = Transitions.submitToQueue(changes, stored, fields);
        } else {
            Transitions.submit(changes, stored, fields);
        }
        if (stored.key() != null) {
            holders.put(stored.key(), stored);
        }
        if (holder != null) {
            changes.flushIfLarge();
        }
    }

    /** Returns the new task as it is to be stored. */
    private StoredTask takeKey(StoredTask task, TaskFields fields, @Nullable StoredTask holder) {
        if (holder == null) {
            return task;
        }
        if (!holder.isOpen()) {
            freeKey(changes, holder);
            return task;
        }
        Recurrence recurrence = fields.options().recurrence();
        Recurrence before = recurrence == null ? null : recurrenceOf(holder);
        if (recurrence != null && before != null) {
            return SeriesRuns.handOver(changes, holder, task, recurrence.sameAs(before));
        }
        Transitions.replace(changes, holder, task.id());
        return task;
    }

    /** A replacement keeps the latest due time of the task that it replaces, until one of them has been sent. */
    private static StoredTask withinMaxWait(StoredTask task, @Nullable StoredTask holder) {
        TaskKey key = task.content().key();
        if (key == null || key.latestDue() == 0) {
            return task;
        }
        TaskKey earlier =
                holder != null && holder.isOpen() && !holder.attempts().wasSent()
                        ? holder.content().key()
                        : null;
        long latest = earlier == null || earlier.latestDue() == 0
                ? key.latestDue()
                : Math.min(key.latestDue(), earlier.latestDue());
        StoredTask bounded = task.with(task.content().withKey(new TaskKey(key.name(), key.rememberMillis(), latest)));
        return task.times().fellDue() <= latest
                ? bounded
                : Transitions.dueAt(bounded.with(new DueTimes(latest, latest, latest)), latest);
    }

    private @Nullable Recurrence recurrenceOf(StoredTask task) {
        try {
            return changes.fields(task).options().recurrence();
        } catch (BadInputException unreadable) {
            return null;
        }
    }
}
