package org.gearsloth.engine.claim;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.gearsloth.engine.group.GroupMaintenance;
import org.gearsloth.engine.lifecycle.CancelCascade;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.CurrentDelivery;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.engine.series.SeriesRuns;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.State;

/** What a runner looks after in one database, beside claims. Each job reads first, and writes only if it must. */
public final class Maintenance {
    private static final int PAGE = TaskTable.BATCH_ROWS;

    /**
     * A delivery that a built-in controller has.
     *
     * @param leaseEnd when its timeout would end, had a worker started it at once
     * @param doubtedAt when a runner failed to find it, or 0
     */
    public record Sent(Ticket ticket, long leaseEnd, long timeoutMillis, long doubtedAt) {}

    private final TaskTransactions transactions;
    private final GroupMaintenance groups;

    public Maintenance(TaskTransactions transactions) {
        this.transactions = transactions;
        groups = new GroupMaintenance(transactions);
    }

    /** When each queue and each rotation of groups can next be served, for the functions that are not paused. */
    public List<Queues.Head> heads() {
        long early = transactions.settings().earlyMillis();
        return transactions.read(tasks -> {
            List<Queues.Head> heads = new ArrayList<>(tasks.queues().heads());
            tasks.groups().heads().stream()
                    .filter(turn -> transactions.policies(tasks).takesTurns(turn.function()))
                    .forEach(turn -> heads.add(new Queues.Head(turn.function(), turn.priority(), turn.due() + early)));
            Set<String> paused = heads.isEmpty() ? Set.of() : tasks.store().paused();
            heads.removeIf(head -> paused.contains(head.function()));
            return heads;
        });
    }

    /** Visits the deliveries that built-in controllers have, a page at a time. */
    public void forEachSent(Consumer<List<Sent>> visitor) {
        long early = transactions.settings().earlyMillis();
        for (Entry last = null; ; ) {
            Entry after = last;
            List<Entry> page = transactions.read(tasks -> tasks.index().watched(after, PAGE));
            List<Sent> sent = new ArrayList<>();
            for (Entry entry : page) {
                CurrentDelivery delivery =
                        TaskCodec.decode(entry, transactions.now()).delivery();
                if (delivery != null && !delivery.isLease()) {
                    sent.add(new Sent(
                            new Ticket(entry.id(), delivery.token()),
                            delivery.deadline() - early,
                            delivery.timeoutMillis(),
                            delivery.doubtedAt()));
                }
            }
            visitor.accept(sent);
            if (page.size() < PAGE) {
                return;
            }
            last = page.get(PAGE - 1);
        }
    }

    /**
     * Ends some of the leases whose time is up, and goes on with the workflows that are due for a check.
     *
     * @param holdLeases whether to leave the leases, because news of them may be on its way
     * @param lookAheadMillis how far to look for the next such work
     * @return the milliseconds until there is more of it, or {@code lookAheadMillis}
     */
    public long checkRunning(boolean holdLeases, long lookAheadMillis) {
        long horizon = transactions.now() + transactions.settings().earlyMillis();
        List<StoredTask> next =
                transactions.read(tasks -> tasks.decode(tasks.index().unwatched(horizon + lookAheadMillis, PAGE)));
        ToLongFunction<StoredTask> wait = task -> task.state() instanceof TaskState.RunningSteps steps
                ? steps.checkAt() - transactions.now()
                : holdLeases ? lookAheadMillis : TaskCodec.due(task) - horizon;
        List<StoredTask> due =
                next.stream().filter(task -> wait.applyAsLong(task) <= 0).toList();
        forEach(due, (changes, task) -> {
            if (task.state() instanceof TaskState.RunningSteps steps && steps.checkAt() <= changes.now()) {
                Workflows.check(changes, task);
            } else if (task.state() instanceof TaskState.Running running
                    && running.delivery().isLease()
                    && running.delivery().deadline() <= changes.horizon()) {
                Transitions.endLease(changes, task);
            }
        });
        return due.isEmpty() ? Math.max(0, next.stream().mapToLong(wait).reduce(lookAheadMillis, Math::min)) : 0;
    }

    /** Ends some of the tasks that have waited too long. Returns whether there may be more. */
    public boolean expire() {
        return transactions.read(tasks -> tasks.queues().nextExpiry()).orElse(Long.MAX_VALUE) <= transactions.now()
                && transactions.writeBatch(changes -> {
                    List<StoredTask> expired =
                            changes.tasks().decode(changes.tasks().queues().lockExpired(changes.now(), PAGE));
                    return forEach(changes, expired, Maintenance::expire) || expired.size() == PAGE;
                });
    }

    /** Removes some of the leftovers that have served. Returns whether there were any. */
    public boolean removeLeftovers() {
        Query hidden = Query.all().inStates(State.STAGED).dueUntil(transactions.now());
        List<StoredTask> due =
                transactions
                        .read(tasks -> tasks.decode(tasks.index().list(hidden, Set.of(Place.TIMELINE), PAGE)))
                        .stream()
                        .filter(task -> task.state() instanceof TaskState.Leftover)
                        .toList();
        forEach(due, (changes, task) -> {
            if (task.state() instanceof TaskState.Leftover leftover
                    && leftover.delivery() == null
                    && leftover.until() <= changes.now()) {
                CancelCascade.finish(changes, task);
            }
        });
        return !due.isEmpty();
    }

    /** Looks after the groups that no event will wake. Returns whether more of that should follow at once. */
    public boolean tendGroups() {
        return groups.step();
    }

    /** Brings back the series that a step of the clock has left waiting beyond times that they have not had. */
    public void rewindSeries() {
        for (String last = ""; ; ) {
            String after = last;
            List<StoredTask> page = transactions.read(tasks -> tasks.series(after, PAGE));
            long horizon = transactions.now() + transactions.settings().earlyMillis();
            for (StoredTask series : page) {
                SeriesProgress progress = series.relations().series();
                if (progress != null && progress.fired().reachesPast(horizon)) {
                    forEach(List.of(series), SeriesRuns::rewind);
                }
            }
            if (page.size() < PAGE) {
                return;
            }
            last = page.get(PAGE - 1).id();
        }
    }

    private static void expire(ChangeSet changes, StoredTask task) {
        // The policy may have changed since the task was queued.
        EffectiveSettings settings = changes.settings(task);
        if (settings.isExpired(task, changes.now())) {
            Transitions.expire(changes, task);
        } else if (task.state() instanceof TaskState.WaitingInGroup queued) {
            Transitions.queueInGroup(changes, task, queued.place(), settings);
        } else {
            Transitions.queue(changes, task, settings);
        }
    }

    /** Locks tasks that were seen without a lock, and works on as many of them as one commit takes. */
    private void forEach(List<StoredTask> seen, BiConsumer<ChangeSet, StoredTask> work) {
        if (!seen.isEmpty()) {
            transactions.writeBatch(changes -> forEach(
                    changes, changes.find(seen.stream().map(StoredTask::id).toList()), work));
        }
    }

    /** Returns whether some tasks are left for another commit. */
    private static boolean forEach(ChangeSet changes, List<StoredTask> locked, BiConsumer<ChangeSet, StoredTask> work) {
        long bytes = 0;
        for (StoredTask found : locked) {
            if (bytes > TaskTable.BATCH_BYTES || changes.isLarge()) {
                return true;
            }
            bytes += found.content().size();
            changes.forTask(found, task -> work.accept(changes, task));
        }
        return false;
    }
}
