package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.gearsloth.engine.claim.Demand.Route;
import org.gearsloth.engine.group.GroupTurns;
import org.gearsloth.engine.group.GroupTurns.Offer;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.engine.series.SeriesRuns;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskOptions;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * One function's part in a claim. It goes down the function's line of due tasks: a series fires, a workflow starts, and
 * any other task is sent if there is room, or else waits. Where the groups take turns, the tasks go by way of those.
 */
final class FunctionClaim implements GroupTurns.Outlet {
    private final String function;
    private final ChangeSet changes;
    private final ClaimLoad load;
    private final DueLine line;
    private final Admission admission;
    /** Null unless the function's groups take turns. */
    private final @Nullable GroupTurns groups;

    private Function<String, QueuePlace> seenUntil = group -> QueuePlace.after(Long.MIN_VALUE);
    private Offer lastOffer = Offer.ENDED;
    private boolean sent;
    private boolean leased;

    /** Whether a task has left the line without taking up room at the controllers. */
    private boolean passed;

    /** Once a task has to wait, those after it must too. */
    private boolean closed;

    FunctionClaim(String function, ChangeSet changes, ClaimLoad load, DueLine line, boolean paused) {
        this.function = function;
        this.changes = changes;
        this.load = load;
        this.line = line;
        // The claim may have waited for the function's lock, and rates go by the time at which it got that.
        long now = changes.readClock();
        admission = new Admission(function, changes, load.demand, paused, now, load.catchUpMillis);
        groups = changes.policies().takesTurns(function) && !paused
                ? new GroupTurns(changes, function, admission.running(), now, load.catchUpMillis)
                : null;
    }

    void take() {
        List<StoredTask> tasks = line.read(this::wanted, this::needsNoRoom);
        StoredTask lastSafe = line.lastSafe();
        for (StoredTask task : tasks) {
            closed |= lastSafe != null && DueLine.ORDER.compare(task, lastSafe) > 0;
            if (hasRoomInClaim()) {
                changes.forTask(task, current -> take(task, current));
            } else {
                closed = true;
                line.waits(task);
            }
        }
        if (groups != null) {
            serve(groups);
        }
        admission.savePace();
    }

    /** Whether the function has no limit or pause, and each of its tasks in this claim needed room at the controllers. */
    boolean waitsOnlyForWorkers() {
        return !passed && !admission.isPaused() && !changes.policies().isLimited(function);
    }

    boolean takesTurns() {
        return groups != null;
    }

    Claim.Backlog backlog(List<Queues.Head> turns) {
        long early = changes.horizon() - changes.now();
        List<Queues.Head> heads = new ArrayList<>(line.heads());
        turns.forEach(turn -> heads.add(new Queues.Head(function, turn.priority(), turn.due() + early)));
        boolean limited = admission.allowed() == 0 && !passed;
        return new Claim.Backlog(
                heads,
                sent || passed,
                passed,
                limited,
                takesTurns() && passed ? 0 : admission.opensAt(),
                admission.neededBytes());
    }

    @Override
    public int room(Priority priority) {
        return Math.min(TaskTable.BATCH_ROWS, Math.max(1, leased ? admission.allowed() : admission.room(priority)));
    }

    @Override
    public boolean isInReach(String group, GroupQueues.Member task) {
        return new QueuePlace(task.place(), task.id()).isBefore(seenUntil.apply(group));
    }

    @Override
    public Offer offer(StoredTask task) {
        if (!hasRoomInClaim()) {
            return Offer.NO_ROOM;
        }
        lastOffer = Offer.ENDED;
        changes.forTask(task, current -> {
            EffectiveSettings settings = changes.settings(current);
            if (settings.isExpired(current, changes.now())) {
                Transitions.expire(changes, current);
            } else {
                lastOffer = send(current, settings, load.demand.route(settings.task())) ? Offer.SENT : Offer.NO_ROOM;
            }
        });
        passed |= lastOffer == Offer.ENDED;
        return lastOffer;
    }

    /** No more is read than can be sent, unless it is all to be sorted into groups. */
    private int wanted(Priority priority) {
        return admission.isPaused() ? 0 : takesTurns() ? TaskTable.BATCH_ROWS : room(priority);
    }

    private boolean needsNoRoom(StoredTask task) {
        try {
            EffectiveSettings settings = task.content().json() == null ? null : changes.settings(task);
            return settings != null
                    && ((load.demand.route(settings.task()) == Route.LEASED && admission.allowed() > 1)
                            || settings.task().options().workflow().steps() != null
                            || settings.isExpired(task, changes.now()));
        } catch (BadInputException unreadable) {
            return true;
        }
    }

    private boolean hasRoomInClaim() {
        boolean room = load.hasRoom() && !changes.isLarge();
        load.cutShort |= !room;
        passed |= !room;
        return room;
    }

    private void take(StoredTask read, StoredTask current) {
        // A series earlier in the line may have changed one of its occurrences.
        if (!current.state().equals(read.state())) {
            return;
        }
        load.bytes += read.content().json() == null ? read.content().size() : 0;
        try {
            TaskFields fields = changes.fields(current);
            decide(withMarks(current, fields), fields);
        } catch (BadInputException unreadable) {
            load.disabled++;
            passed = true;
            throw unreadable;
        }
    }

    private void decide(StoredTask task, TaskFields fields) {
        EffectiveSettings settings = changes.settings(task, fields);
        Recurrence recurrence = fields.options().recurrence();
        Json steps = fields.options().workflow().steps();
        if (settings.isExpired(task, changes.now())) {
            passed = true;
            Transitions.expire(changes, task);
        } else if (admission.isPaused()) {
            queue(task, settings);
        } else if (recurrence != null) {
            passed = true;
            SeriesRuns.fire(changes, task, fields, recurrence)
                    .ifPresent(occurrence -> decide(occurrence, changes.fields(occurrence)));
        } else if (steps != null) {
            passed = true;
            Workflows.start(changes, task, steps);
        } else if (groups != null) {
            passed |= task.state() instanceof TaskState.Waiting;
            groups.add(task, settings);
        } else {
            sendOrQueue(task, settings);
        }
    }

    private void sendOrQueue(StoredTask task, EffectiveSettings settings) {
        Route route = load.demand.route(settings.task());
        // A standalone controller gets every task as it falls due, unless a limit puts the tasks in line.
        boolean inLine = route == Route.WATCHED || settings.policy().hasLimits();
        if ((closed && inLine) || !send(task, settings, route)) {
            closed |= inLine && route != Route.CLOSED;
            queue(task, settings);
        }
    }

    private void queue(StoredTask task, EffectiveSettings settings) {
        Transitions.queue(changes, task, settings);
        line.waits(task);
    }

    private boolean send(StoredTask task, EffectiveSettings settings, Route route) {
        if (!admission.admit(task, route)) {
            return false;
        }
        sent = true;
        leased |= route == Route.LEASED;
        passed |= leased;
        Dispatch dispatch = new Dispatch(
                task, Transitions.send(changes, task, settings, route == Route.WATCHED ? load.token : ""), settings);
        load.dispatches.add(dispatch);
        load.bytes += task.content().size();
        load.disabled += dispatch.isLast() ? 1 : 0;
        return true;
    }

    private void serve(GroupTurns turns) {
        seenUntil = line.seenUntil();
        passed |= turns.serve(this);
        if (leased && admission.allowed() > 0) {
            // Only now is it known that these tasks need no room at the built-in controllers, so more can go.
            changes.flush();
            turns.serve(this);
        }
    }

    /** A row that release 1.0 or a plain adapter stored lacks the group, priority and series mark that its task has. */
    private static StoredTask withMarks(StoredTask task, TaskFields fields) {
        TaskOptions options = fields.options();
        boolean marked = options.priority() == task.content().priority()
                && Objects.equals(options.group(), task.content().group())
                && (options.recurrence() != null) == task.isSeries();
        return marked
                ? task
                : task.with(task.content().withGroupAndPriority(options))
                        .with(task.relations()
                                .withSeries(
                                        options.recurrence() == null
                                                ? null
                                                : requireNonNullElse(
                                                        task.relations().series(), SeriesProgress.NEW)));
    }
}
