package org.gearsloth.engine.group;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.policy.EffectiveSettings;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.GroupQueues.Member;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.store.internal.GroupState.Turn;
import org.jspecify.annotations.Nullable;

/**
 * One claim's part in the rotation of a function's groups. The groups whose turn has come each send one task, and then
 * another, until the function has no room. The claim must have locked the function.
 */
public final class GroupTurns {
    /** The rest of the claim, which sends the tasks. */
    public interface Outlet {
        /** About how many tasks of a priority can be sent. It is at least 1. */
        int room(Priority priority);

        /** Whether no earlier task of the group can still be on its way to the group's queue. */
        boolean isInReach(String group, Member task);

        Offer offer(StoredTask task);
    }

    /** What became of a task that was offered. */
    public enum Offer {
        SENT,
        /** It has expired or failed, and has used up nothing. */
        ENDED,
        NO_ROOM
    }

    private record Arrival(StoredTask task, EffectiveSettings settings) {}

    /** A group while the claim works on it. */
    private static final class Group {
        final @Nullable GroupState stored;
        GroupState state;

        /** The start of its queue. Unless that has been read, these are only the tasks that arrive in this claim. */
        final List<Member> queue = new ArrayList<>();

        boolean read;
        int quota;

        Group(@Nullable GroupState stored, GroupState state) {
            this.stored = stored;
            this.state = state;
            read = stored == null || stored.turn() == null;
        }

        Turn turn() {
            return requireNonNull(state.turn());
        }
    }

    private final ChangeSet changes;
    private final String function;
    private final long now;
    private final Limits limits;
    private final GroupRules rules;
    private final GroupQueues store;
    private final long catchUpMillis;
    private final Comparator<Member> order;
    private final Map<String, Arrival> arrivals = new LinkedHashMap<>();
    private final Map<String, Group> groups = new LinkedHashMap<>();

    /** Whether a group had its turn at a higher priority than that of its first task, and so has sent nothing. */
    private boolean lowered;

    /** {@code running} counts the deliveries under way in each group, and the outlet keeps it up to date. */
    public GroupTurns(ChangeSet changes, String function, Map<String, Integer> running, long now, long catchUpMillis) {
        this.changes = changes;
        this.function = function;
        this.catchUpMillis = catchUpMillis;
        this.now = now;
        limits = changes.policy(function).limits();
        rules = new GroupRules(limits, running, now);
        store = changes.tasks().groups();
        Comparator<Member> byPlace = Comparator.comparingLong(Member::place).thenComparing(Member::id);
        order = limits.ordered()
                ? byPlace
                : Comparator.comparing(Member::priority).thenComparing(byPlace);
    }

    /** Adds a due task to its group. It is written to the group's queue only if it cannot be sent in this claim. */
    public void add(StoredTask task, EffectiveSettings settings) {
        arrivals.put(task.id(), new Arrival(task, settings));
    }

    /** Gives the groups their turns. Returns whether any has left the rotation, so that others may come next. */
    public boolean serve(Outlet outlet) {
        load(outlet.room(Priority.HIGH));
        List<Group> chosen = choose(outlet);
        rotate(chosen, readQueues(chosen), outlet);
        arrivals.values()
                .forEach(arrival -> Transitions.queueInGroup(
                        changes, arrival.task, member(arrival.task).place(), arrival.settings));
        arrivals.clear();
        return save() || lowered;
    }

    /** Moves a batch of tasks back to the queues of a function whose groups no longer take turns. */
    void dissolve() {
        load(TaskTable.BATCH_ROWS);
        List<Group> all = List.copyOf(groups.values());
        all.forEach(group -> group.quota = Math.max(1, TaskTable.BATCH_ROWS / all.size()));
        readQueues(all)
                .values()
                .forEach(found ->
                        changes.forTask(found, task -> Transitions.queue(changes, task, changes.settings(task))));
        for (Group group : all) {
            group.queue.subList(0, Math.min(group.quota, group.queue.size())).clear();
            moveToBack(group);
        }
        save();
    }

    private void load(int room) {
        List<String> arriving = arrivals.values().stream()
                .map(arrival -> arrival.task.group())
                .distinct()
                .toList();
        Map<String, GroupState> stored = new LinkedHashMap<>();
        (arriving.isEmpty() ? List.<GroupState>of() : store.find(function, arriving))
                .forEach(state -> stored.put(state.group(), state));
        store.ready(function, now, rules::isFull, room).forEach(state -> stored.put(state.group(), state));

        groups.clear();
        Function<List<String>, List<StoredTask>> away = ids -> changes.find(
                ids.stream().filter(id -> !arrivals.containsKey(id)).toList());
        for (GroupState state : GroupRules.withTrueHolders(List.copyOf(stored.values()), away)) {
            groups.put(state.group(), new Group(stored.get(state.group()), state));
        }
        for (Arrival arrival : arrivals.values()) {
            groups.computeIfAbsent(arrival.task.group(), name -> new Group(null, GroupState.idle(function, name)))
                    .queue
                    .add(member(arrival.task));
        }
        groups.values().forEach(this::enterRotation);
    }

    /** A group keeps a turn that has come, or that its rate has set. Any other gets one at the back. */
    private void enterRotation(Group group) {
        TokenBucket rate = limits.groupRate();
        if (rate != null) {
            group.state = group.state.withPace(rate.resume(group.state.pace(), now, catchUpMillis));
        }
        group.queue.sort(order);
        Turn was = group.state.turn();
        Priority priority = Stream.concat(
                        Stream.ofNullable(was).map(Turn::priority),
                        group.queue.stream().limit(1).map(Member::priority))
                .min(Comparator.naturalOrder())
                .orElse(Priority.NORMAL);
        Turn next = rules.nextTurn(group.state, priority, changes.nextTurn());
        boolean keeps = was != null && (was.at() == next.at() || (was.at() <= now && next.at() <= now));
        group.state = group.state.withTurn(was != null && keeps ? new Turn(priority, was.at(), was.number()) : next);
    }

    /** Shares the room among the first groups of the highest priority. A lower one waits for the next claim. */
    private List<Group> choose(Outlet outlet) {
        List<Group> ready = groups.values().stream()
                .filter(group -> rules.allowance(group.state) > 0)
                .sorted(Comparator.comparing(Group::turn, Turn.ORDER))
                .toList();
        if (ready.isEmpty()) {
            return ready;
        }
        Priority priority = ready.get(0).turn().priority();
        int room = outlet.room(priority);
        List<Group> chosen = ready.stream()
                .filter(group -> group.turn().priority() == priority)
                .limit(room)
                .toList();
        int share = (room + chosen.size() - 1) / chosen.size();
        chosen.forEach(group -> group.quota = Math.min(share, rules.allowance(group.state)));
        return chosen;
    }

    /** Reads one task more than each group may send, to learn what is left. Returns those it may send, locked, by id. */
    private Map<String, StoredTask> readQueues(List<Group> chosen) {
        Map<String, Integer> wanted = new HashMap<>();
        chosen.stream().filter(group -> !group.read).forEach(group -> wanted.put(group.state.group(), group.quota + 1));
        Map<String, List<Member>> stored =
                wanted.isEmpty() ? Map.of() : store.first(function, wanted, limits.ordered());
        List<String> ids = new ArrayList<>();
        for (Group group : chosen) {
            group.queue.addAll(stored.getOrDefault(group.state.group(), List.of()));
            group.queue.sort(order);
            group.read = true;
            group.queue.stream()
                    .limit(group.quota)
                    .map(Member::id)
                    .filter(id -> !arrivals.containsKey(id))
                    .forEach(ids::add);
        }
        Map<String, StoredTask> tasks = new HashMap<>();
        changes.find(ids).stream()
                .filter(task -> task.state() instanceof TaskState.WaitingInGroup)
                .forEach(task -> tasks.put(task.id(), task));
        return tasks;
    }

    private void rotate(List<Group> chosen, Map<String, StoredTask> locked, Outlet outlet) {
        Deque<Group> rotation = new ArrayDeque<>(chosen);
        while (!rotation.isEmpty()) {
            Group group = rotation.remove();
            Member first = group.queue.isEmpty() ? null : group.queue.get(0);
            if (first != null && first.priority().compareTo(group.turn().priority()) > 0) {
                // The group has not used its turn, so it keeps that at the lower priority.
                group.state = group.state.withTurn(new Turn(
                        first.priority(), group.turn().at(), group.turn().number()));
                lowered = true;
                continue;
            }
            if (first == null || !outlet.isInReach(group.state.group(), first)) {
                moveToBack(group);
                continue;
            }
            if (group.quota == 0) {
                // The group has more to send than was read, and no other may have a further turn before it.
                return;
            }
            Arrival arrival = arrivals.get(first.id());
            StoredTask task = arrival != null ? arrival.task : locked.get(first.id());
            Offer offer = task == null ? Offer.ENDED : outlet.offer(task);
            if (offer == Offer.NO_ROOM) {
                return;
            }
            arrivals.remove(first.id());
            group.queue.remove(0);
            group.quota--;
            if (offer == Offer.SENT) {
                group.state = rules.afterSending(group.state, requireNonNull(task));
                Priority served = group.turn().priority();
                moveToBack(group);
                if (!group.queue.isEmpty() && group.turn().priority() == served && rules.allowance(group.state) > 0) {
                    rotation.add(group);
                }
            } else if (group.quota > 0) {
                rotation.addFirst(group);
            }
        }
    }

    private void moveToBack(Group group) {
        Priority priority = group.queue.isEmpty()
                ? group.turn().priority()
                : group.queue.get(0).priority();
        group.state = group.state.withTurn(rules.nextTurn(group.state, priority, changes.nextTurn()));
    }

    private boolean save() {
        List<GroupState> changed = new ArrayList<>();
        List<String> gone = new ArrayList<>();
        boolean left = false;
        for (Group group : groups.values()) {
            GroupState state = group.state;
            GroupState stored = group.stored;
            boolean empty = group.read && group.queue.isEmpty() && !state.paused() && state.holder() == null;
            if (empty && (limits.groupRate() == null || state.pace() <= now * 1000)) {
                if (stored != null) {
                    gone.add(state.group());
                }
            } else if (empty || stored == null || !state.withPace(stored.pace()).equals(stored)) {
                // A pace that has only caught up with the time is not worth a write.
                changed.add(empty ? state.withTurn(null) : state);
            }
            Turn was = stored == null ? null : stored.turn();
            left |= was != null
                    && was.at() <= now
                    && (empty || group.turn().at() > now || group.turn().priority() != was.priority());
        }
        store.delete(function, gone);
        store.save(changed);
        return left;
    }

    private Member member(StoredTask task) {
        return new Member(
                task.id(),
                task.content().priority(),
                limits.ordered() ? task.times().order() : task.place());
    }
}
