package org.gearsloth.engine.storage;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.GroupState;
import org.jspecify.annotations.Nullable;

/**
 * Groups in a plug-in's store, which has their queues but keeps no state for them. That is enough for {@code
 * group_concurrency}, the only group setting that such a store takes: a group is ready whenever it has tasks and is not
 * full, and the turns are drawn by lot.
 */
record PluginGroups(Queues queues) implements GroupQueues {
    @Override
    public List<GroupState> find(String function, List<String> groups) {
        return groups.stream()
                .map(group -> ready(new Lane(function, Priority.NORMAL, group), 0))
                .toList();
    }

    @Override
    public List<GroupState> ready(String function, long now, Predicate<String> full, int limit) {
        Set<String> seen = new HashSet<>();
        return lanes().stream()
                .filter(lane -> lane.function().equals(function) && !full.test(lane.group()))
                .map(lane -> ready(lane, now))
                .sorted(Comparator.comparing(state -> requireNonNull(state.turn()), GroupState.Turn.ORDER))
                .filter(state -> seen.add(state.group()))
                .limit(limit)
                .toList();
    }

    @Override
    public List<Queues.Head> heads() {
        return lanes().stream()
                .map(lane -> new Queues.Head(lane.function(), lane.priority(), 0))
                .distinct()
                .toList();
    }

    @Override
    public List<Queues.Head> heads(Set<String> functions) {
        return heads().stream()
                .filter(head -> functions.contains(head.function()))
                .toList();
    }

    @Override
    public Map<String, List<Member>> first(String function, Map<String, Integer> limits, boolean eachPriority) {
        return queues.lockHeld(function, limits).stream()
                .collect(groupingBy(
                        entry -> requireNonNullElse(entry.marks().group(), ""),
                        Collectors.mapping(
                                entry -> new Member(
                                        entry.id(),
                                        entry.marks().priority(),
                                        entry.row().progress().due()),
                                Collectors.toList())));
    }

    @Override
    public void save(List<GroupState> states) {
        // The states follow from the queues.
    }

    @Override
    public void delete(String function, List<String> groups) {
        // The states follow from the queues.
    }

    @Override
    public void announce(String function) {
        // No group can be paused here.
    }

    @Override
    public List<GroupState> paused() {
        return List.of();
    }

    @Override
    public List<GroupState> idle(long now, int limit) {
        return List.of();
    }

    @Override
    public List<GroupState> page(@Nullable GroupState after, int limit) {
        return List.of();
    }

    @Override
    public List<Waiting> waiting(String function, Ranking ranking, int limit) {
        return List.of();
    }

    private static GroupState ready(Lane lane, long now) {
        String group = requireNonNullElse(lane.group(), "");
        long lot = new SplittableRandom(now + group.hashCode()).nextLong();
        return GroupState.idle(lane.function(), group).withTurn(new GroupState.Turn(lane.priority(), 0, lot));
    }

    private List<Lane> lanes() {
        List<Lane> lanes = new ArrayList<>(queues.heldLanes(null, TaskTable.BATCH_ROWS));
        for (int before = 0; lanes.size() - before == TaskTable.BATCH_ROWS; ) {
            before = lanes.size();
            lanes.addAll(queues.heldLanes(lanes.get(before - 1), TaskTable.BATCH_ROWS));
        }
        return lanes;
    }
}
