package org.gearsloth.engine.group;

import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskChange;
import org.gearsloth.engine.lifecycle.TaskHook;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.GroupState;

/**
 * Wakes a blocked group when one of its deliveries ends, and lets a task that is to run again keep its ordered group
 * waiting. Waking a group is always safe, since a claim checks its limits again.
 */
public final class GroupHook implements TaskHook {
    @Override
    public void changed(ChangeSet changes, List<TaskChange> batch) {
        Map<String, Map<String, List<TaskChange>>> news = new HashMap<>();
        for (TaskChange change : batch) {
            StoredTask task = change.before();
            Limits limits = changes.policy(task.function()).limits();
            if (limits.placesOf(task.group()) != Integer.MAX_VALUE
                    && (endsDelivery(change) || (limits.ordered() && mayEndHold(change)))) {
                news.computeIfAbsent(task.function(), function -> new HashMap<>())
                        .computeIfAbsent(task.group(), group -> new ArrayList<>())
                        .add(change);
            }
        }
        changes.lockFunctions(news.keySet());
        news.forEach((function, groups) -> update(changes, function, groups));
    }

    private static void update(ChangeSet changes, String function, Map<String, List<TaskChange>> news) {
        GroupQueues store = changes.tasks().groups();
        Map<String, GroupState> stored = store.find(function, List.copyOf(news.keySet())).stream()
                .collect(toMap(GroupState::group, state -> state));
        boolean ordered = changes.policy(function).limits().ordered();
        List<GroupState> changed = new ArrayList<>();
        news.forEach((group, own) -> {
            GroupState was = stored.getOrDefault(group, GroupState.idle(function, group));
            GroupState state = was;
            for (TaskChange change : own) {
                state = ordered ? withHolder(state, change) : state;
            }
            if (state.holder() != null) {
                state = state.withTurn(GroupState.Turn.blocked(state.priority()));
            } else if (state.isBlocked() && !state.paused()) {
                state = state.withTurn(new GroupState.Turn(state.priority(), changes.now(), changes.nextTurn()));
                changes.wake(function);
            }
            if (!state.equals(was)) {
                changed.add(state);
            }
        });
        store.save(changed);
    }

    private static GroupState withHolder(GroupState state, TaskChange change) {
        StoredTask after = change.after();
        boolean heldPlace = change.before().state() instanceof TaskState.Running
                || change.before().id().equals(state.holder());
        return heldPlace ? state.withHolder(after != null && GroupRules.isAway(after) ? after.id() : null) : state;
    }

    private static boolean endsDelivery(TaskChange change) {
        StoredTask after = change.after();
        return change.before().delivery() != null && (after == null || after.delivery() == null);
    }

    private static boolean mayEndHold(TaskChange change) {
        return change.end() != null && GroupRules.isAway(change.before());
    }
}
