package org.gearsloth.engine.group;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.stream.Collectors;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.GroupState;
import org.jspecify.annotations.Nullable;

/**
 * Looks after the groups for which no event will come: those whose limit was raised or cleared, those that an earlier
 * release left without a state, and those that have gone quiet. It reads first, and writes only if it must.
 */
public final class GroupMaintenance {
    private static final int PAGE = TaskTable.BATCH_ROWS;

    private final TaskTransactions transactions;
    private FunctionPolicies policies = FunctionPolicies.NONE;

    /** Whether a round over the states is under way that a change of policy has started, and is made without rest. */
    private boolean hurrying;

    private boolean lanesChecked;
    private @Nullable Lane lastLane;
    private @Nullable GroupState lastState;

    public GroupMaintenance(TaskTransactions transactions) {
        this.transactions = transactions;
    }

    /** Does a page of each job. Returns whether more should follow at once. */
    public boolean step() {
        List<GroupState> idle = transactions.read(tasks -> tasks.groups().idle(tasks.now(), PAGE));
        forEachFunction(idle, GroupMaintenance::forget);
        if (!lanesChecked) {
            forEachFunction(transactions.read(this::withoutState), GroupMaintenance::wake);
        }
        forEachFunction(transactions.read(this::blockedInVain), GroupMaintenance::wake);
        List<String> dissolving = transactions.read(tasks -> tasks.groups().heads().stream()
                .filter(turn -> turn.due() <= tasks.now() && !policies.takesTurns(turn.function()))
                .map(Queues.Head::function)
                .distinct()
                .toList());
        dissolving.forEach(function -> transactions.writeBatch(changes -> dissolve(changes, function)));
        return idle.size() == PAGE || !lanesChecked || hurrying || !dissolving.isEmpty();
    }

    /** Pauses or resumes one group. */
    public static void setPaused(ChangeSet changes, String function, String group, boolean paused) {
        GroupQueues store = changes.tasks().groups();
        store.announce(function);
        changes.lockFunctions(Set.of(function));
        GroupState state =
                store.find(function, List.of(group)).stream().findFirst().orElse(GroupState.idle(function, group));
        Priority priority = state.priority();
        store.save(List.of(state.withPaused(paused)
                .withTurn(
                        paused
                                ? GroupState.Turn.blocked(priority)
                                : new GroupState.Turn(priority, changes.now(), changes.nextTurn()))));
        changes.wake(function);
    }

    /** Adds the states of a backup to the groups that have none, and returns how many of those are paused. */
    public static long restore(ChangeSet changes, String function, List<GroupState> states) {
        changes.tasks().groups().announce(function);
        Set<String> known =
                lock(changes, states).stream().map(GroupState::group).collect(Collectors.toCollection(HashSet::new));
        List<GroupState> fresh = states.stream()
                .filter(state -> known.add(state.group()))
                .map(state -> state.withTurn(
                        state.paused() || state.holder() != null ? GroupState.Turn.blocked(Priority.NORMAL) : null))
                .toList();
        changes.tasks().groups().save(fresh);
        return fresh.stream().filter(GroupState::paused).count();
    }

    private List<GroupState> withoutState(TaskTable tasks) {
        List<Lane> lanes = tasks.isBuiltIn() ? tasks.queues().heldLanes(lastLane, PAGE) : List.of();
        List<GroupState> missing = new ArrayList<>();
        lanes.stream().collect(groupingBy(Lane::function)).forEach((function, own) -> {
            Set<String> groups = own.stream()
                    .map(lane -> requireNonNullElse(lane.group(), ""))
                    .collect(Collectors.toCollection(HashSet::new));
            tasks.groups().find(function, List.copyOf(groups)).stream()
                    .filter(state -> state.turn() != null)
                    .forEach(state -> groups.remove(state.group()));
            groups.forEach(group -> missing.add(GroupState.idle(function, group)));
        });
        if (missing.isEmpty()) {
            // A page is read again after it has been mended, in case that commit fails.
            lanesChecked = lanes.size() < PAGE;
            lastLane = lanesChecked ? null : lanes.get(PAGE - 1);
        }
        return missing;
    }

    private List<GroupState> blockedInVain(TaskTable tasks) {
        FunctionPolicies current = transactions.policies(tasks);
        if (!current.equals(policies)) {
            policies = current;
            hurrying = true;
            lastState = null;
        }
        List<GroupState> page = tasks.groups().page(lastState, PAGE);
        lastState = page.size() < PAGE ? null : page.get(PAGE - 1);
        hurrying &= lastState != null;
        List<GroupState> free = new ArrayList<>();
        List<GroupState> waiting = page.stream()
                .filter(state -> state.turn() != null && state.turn().at() > tasks.now() && !state.paused())
                .toList();
        GroupRules.withTrueHolders(waiting, tasks::find).stream()
                .collect(groupingBy(GroupState::function))
                .forEach((function, states) -> {
                    Limits limits = current.of(function).limits();
                    GroupRules rules = new GroupRules(limits, tasks.queues().countSent(function), tasks.now());
                    states.stream()
                            .filter(state -> isEarlier(rules, limits, state, tasks.now()))
                            .forEach(free::add);
                });
        return free;
    }

    /** Whether the present limits would give a group an earlier turn than it has. */
    private static boolean isEarlier(GroupRules rules, Limits limits, GroupState state, long now) {
        TokenBucket rate = limits.groupRate();
        GroupState resumed = rate == null ? state : state.withPace(rate.resume(state.pace(), now, 0));
        return rules.nextTurn(resumed, state.priority(), 0).at()
                < requireNonNull(state.turn()).at();
    }

    private void forEachFunction(List<GroupState> states, BiConsumer<ChangeSet, List<GroupState>> work) {
        states.stream()
                .collect(groupingBy(GroupState::function))
                .values()
                .forEach(own -> transactions.write(changes -> {
                    work.accept(changes, own);
                    return true;
                }));
    }

    private static void wake(ChangeSet changes, List<GroupState> seen) {
        String function = seen.get(0).function();
        if (seen.get(0).turn() == null) {
            changes.tasks().groups().announce(function);
        }
        Map<String, GroupState> stored = lock(changes, seen).stream().collect(toMap(GroupState::group, state -> state));
        // Its first task's priority is found out at its turn, which must not come too late for a high one.
        changes.tasks()
                .groups()
                .save(seen.stream()
                        .map(state -> stored.getOrDefault(state.group(), GroupState.idle(function, state.group())))
                        .map(state -> state.withTurn(new GroupState.Turn(
                                state.turn() == null ? Priority.HIGH : state.priority(),
                                changes.now(),
                                changes.nextTurn())))
                        .toList());
        changes.wake(function);
    }

    private static boolean dissolve(ChangeSet changes, String function) {
        changes.lockFunctions(Set.of(function));
        if (!changes.policies().takesTurns(function)) {
            new GroupTurns(changes, function, Map.of(), changes.now(), 0).dissolve();
        }
        return true;
    }

    private static void forget(ChangeSet changes, List<GroupState> seen) {
        List<String> idle = lock(changes, seen).stream()
                .filter(state -> state.turn() == null && state.pace() <= changes.now() * 1000)
                .map(GroupState::group)
                .toList();
        changes.tasks().groups().delete(seen.get(0).function(), idle);
    }

    private static List<GroupState> lock(ChangeSet changes, List<GroupState> seen) {
        String function = seen.get(0).function();
        changes.lockFunctions(Set.of(function));
        return changes.tasks()
                .groups()
                .find(function, seen.stream().map(GroupState::group).toList());
    }
}
