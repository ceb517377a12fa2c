package org.gearsloth.engine.group;

import static java.util.stream.Collectors.toSet;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.internal.GroupState;

/** What one function's limits allow each of its groups at one moment. */
final class GroupRules {
    private final Limits limits;
    private final Map<String, Integer> running;
    private final long now;

    /** {@code running} counts the deliveries under way in each group. */
    GroupRules(Limits limits, Map<String, Integer> running, long now) {
        this.limits = limits;
        this.running = running;
        this.now = now;
    }

    boolean isFull(String group) {
        return running.getOrDefault(group, 0) >= limits.placesOf(group);
    }

    /** Whether a group must wait for an event, and not merely for a time. */
    boolean isBlocked(GroupState state) {
        return state.paused() || isFull(state.group()) || (limits.ordered() && state.holder() != null);
    }

    /** How many tasks a group may send now. */
    int allowance(GroupState state) {
        TokenBucket rate = limits.groupRate();
        int places = limits.placesOf(state.group()) - running.getOrDefault(state.group(), 0);
        return isBlocked(state)
                ? 0
                : Math.min(places, rate == null ? Integer.MAX_VALUE : rate.available(state.pace(), now));
    }

    GroupState afterSending(GroupState state, StoredTask task) {
        TokenBucket rate = limits.groupRate();
        return rate == null ? state : state.withPace(rate.spendOn(state.pace(), task.place(), now));
    }

    /** The turn of a group that has tasks, and goes to the back of the rotation. */
    GroupState.Turn nextTurn(GroupState state, Priority priority, long number) {
        TokenBucket rate = limits.groupRate();
        return isBlocked(state)
                ? GroupState.Turn.blocked(priority)
                : new GroupState.Turn(priority, rate == null ? now : Math.max(now, rate.opensAt(state.pace())), number);
    }

    /** Forgets each holder that has ended, or has come back to its group's queue, where it is first. */
    static List<GroupState> withTrueHolders(List<GroupState> states, Function<List<String>, List<StoredTask>> find) {
        List<String> ids =
                states.stream().map(GroupState::holder).filter(Objects::nonNull).toList();
        Set<String> away = find.apply(ids).stream()
                .filter(GroupRules::isAway)
                .map(StoredTask::id)
                .collect(toSet());
        return states.stream()
                .map(state -> away.contains(state.holder()) ? state : state.withHolder(null))
                .toList();
    }

    /** Whether a task will come to its group's queue, and is not there now. */
    static boolean isAway(StoredTask task) {
        return task.state() instanceof TaskState.Timed || task.state() instanceof TaskState.Waiting;
    }
}
