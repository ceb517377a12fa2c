package org.gearsloth.engine.query;

import static java.util.stream.Collectors.toMap;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.engine.query.Status.Reason;
import org.gearsloth.engine.query.Status.Wait;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.internal.GroupState;
import org.jspecify.annotations.Nullable;

/** Works out why tasks wait, from one snapshot. It asks the store no question twice. */
final class WaitReasons {
    private static final int MAX_DELIVERIES_SEARCHED = 20_000;

    private final TaskTable tasks;
    private final FunctionPolicies policies;
    private final Workers workers;
    private final Map<String, Map<String, Integer>> sent = new HashMap<>();
    private final Map<String, Map<String, String>> runningIds = new HashMap<>();
    private final Map<List<String>, Optional<Wait>> byGroup = new HashMap<>();
    private @Nullable Set<String> paused;

    WaitReasons(TaskTable tasks, FunctionPolicies policies, Workers workers) {
        this.tasks = tasks;
        this.policies = policies;
        this.workers = workers;
    }

    /** Why a task waits that no limit holds, such as one that is queued in a job server. */
    Wait ofUnlimited(StoredTask task) {
        return Wait.of(
                switch (workers.supply(task.function())) {
                    case NONE -> Reason.NO_WORKER;
                    case CUT_OFF -> Reason.OUTAGE;
                    case BUSY, FREE -> Reason.BACKLOG;
                });
    }

    Wait of(StoredTask task) {
        Wait wait = ofGroup(task.function(), task.group());
        if (task.state() instanceof TaskState.Blocked blocked
                && wait.reason() != Reason.PAUSED
                && wait.reason() != Reason.NO_WORKER) {
            return new Wait(Reason.LIMIT, null, blocked.earlierRun());
        }
        return task.id().equals(wait.behind()) ? ofUnlimited(task) : wait;
    }

    /** Why the tasks of a group wait, whether for its own sake or for the function's. */
    Wait ofGroup(String function, String group) {
        paused = paused == null ? tasks.store().paused() : paused;
        if (paused.contains(function)) {
            return Wait.of(Reason.PAUSED);
        }
        Optional<Wait> own = policies.takesTurns(function)
                ? byGroup.computeIfAbsent(List.of(function, group), same -> heldByGroup(function, group))
                : Optional.empty();
        Workers.Supply supply = workers.supply(function);
        if (supply == Workers.Supply.NONE
                && own.filter(wait -> wait.reason() == Reason.PAUSED).isEmpty()) {
            return Wait.of(Reason.NO_WORKER);
        }
        Limits limits = policies.of(function).limits();
        boolean limited = (limits.rate() != null && supply == Workers.Supply.FREE)
                || (limits.concurrency() > 0
                        && sent(function).values().stream()
                                        .mapToInt(Integer::intValue)
                                        .sum()
                                >= limits.concurrency());
        Reason reason = supply == Workers.Supply.CUT_OFF ? Reason.OUTAGE : limited ? Reason.LIMIT : Reason.BACKLOG;
        return own.orElse(Wait.of(reason));
    }

    private Optional<Wait> heldByGroup(String function, String group) {
        Limits limits = policies.of(function).limits();
        GroupState state = tasks.groups().find(function, List.of(group)).stream()
                .findFirst()
                .orElse(GroupState.idle(function, group));
        boolean full = sent(function).getOrDefault(group, 0) >= limits.placesOf(group);
        TokenBucket rate = limits.groupRate();
        if (state.paused()) {
            return Optional.of(new Wait(Reason.PAUSED, "pause", null));
        } else if (limits.ordered() && (full || state.holder() != null)) {
            return Optional.of(new Wait(
                    Reason.LIMIT, "ordered", full ? runningIds(function).get(group) : state.holder()));
        } else if (full) {
            return Optional.of(new Wait(Reason.LIMIT, "group_concurrency", null));
        }
        return rate != null && rate.available(state.pace(), tasks.now()) == 0
                ? Optional.of(new Wait(Reason.LIMIT, "group_rate", null))
                : Optional.empty();
    }

    private Map<String, Integer> sent(String function) {
        return sent.computeIfAbsent(function, tasks.queues()::countSent);
    }

    /** For each group of a function, a task of it that is running. */
    private Map<String, String> runningIds(String function) {
        Query query = Query.all().inStates(State.values()).ofFunction(function);
        return runningIds.computeIfAbsent(
                function,
                same -> tasks.decode(tasks.index().list(query, Set.of(Place.SENT), MAX_DELIVERIES_SEARCHED)).stream()
                        .filter(task -> task.delivery() != null)
                        .collect(toMap(StoredTask::group, StoredTask::id, (first, second) -> first)));
    }
}
