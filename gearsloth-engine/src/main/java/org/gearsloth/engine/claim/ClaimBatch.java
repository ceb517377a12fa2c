package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** One claim, within one transaction: takes what has fallen due from the timeline, and gives each function its turn. */
public final class ClaimBatch {
    private static final long HOLD_MILLIS = 500;
    private static final int FLOOD_ROWS = StoreLedger.BATCH_ROWS / 10;

    /** As many as 64 runners can have locked. */
    private static final int MAX_MISSED_ROWS = 64 * StoreLedger.BATCH_ROWS;

    private final ChangeSet changes;
    private final Claim.Request request;
    private final Demand demand;
    private final Load load;

    /** What the claim has taken so far, which its functions' turns share. */
    static final class Load {
        final String token;
        final List<Dispatch> dispatches = new ArrayList<>();
        long bytes;
        int disabled;
        boolean cutShort;

        Load(String token) {
            this.token = token;
        }
    }

    ClaimBatch(ChangeSet changes, Claim.Request request, Demand demand, String token) {
        this.changes = changes;
        this.request = request;
        this.demand = demand;
        load = new Load(token);
    }

    public static void failUnreadable(ChangeSet changes, Entry entry, BadInputException cause) {
        Logger.warn("Task {} has failed for good, since it cannot be read: {}", entry.id(), cause.getMessage());
        changes.fail(Entries.withError(entry, "The stored task cannot be read: " + cause.getMessage(), changes.now()));
    }

    Claim take() {
        List<Entry> arriving = changes.dueInserts();
        // Beside new tasks there is seldom anything due, and then one look at the timeline is enough.
        boolean idle = !arriving.isEmpty() && changes.outlook().nextDue(Long.MIN_VALUE) > changes.horizon();
        List<Entry> due = idle
                ? List.of()
                : changes.queues()
                        .lockTimeline(request.from(), changes.horizon(), request.passOver(), StoreLedger.BATCH_ROWS);
        boolean full = due.size() == StoreLedger.BATCH_ROWS;
        Row edge = full ? due.get(due.size() - 1).row() : null;
        List<Entry> taken = new ArrayList<>(due);
        taken.addAll(full ? List.of() : arriving);
        Map<String, FunctionClaim> turns = turns(taken, edge, () -> idle ? Map.of() : missed(taken, edge));
        // What is due already and was not taken is another runner's.
        long later = full ? changes.horizon() : changes.outlook().nextDue(changes.horizon() + 1);
        turns.values().forEach(FunctionClaim::take);
        changes.flush();

        Set<String> queued = turns.keySet().stream()
                .filter(function -> requireNonNull(turns.get(function)).hasQueue())
                .collect(Collectors.toSet());
        Map<String, List<Queues.Head>> heads = heads(queued);
        Map<String, Claim.Backlog> backlogs = new HashMap<>();
        turns.forEach(
                (function, turn) -> backlogs.put(function, turn.backlog(heads.getOrDefault(function, List.of()))));
        long next = full || load.cutShort
                ? changes.horizon()
                : Math.min(changes.wakeup().due(), later);
        return new Claim(load.dispatches, next, full ? floods(due) : Set.of(), backlogs, load.disabled);
    }

    /** {@code edge} is the last row that was read of the timeline, if more are due there. */
    private Map<String, FunctionClaim> turns(
            List<Entry> due, @Nullable Row edge, Supplier<Map<String, List<Entry>>> others) {
        Map<String, List<Entry>> arrivals = new LinkedHashMap<>();
        request.functions().forEach(function -> arrivals.put(function, new ArrayList<>()));
        for (Entry entry : due) {
            Progress progress = entry.row().progress();
            if (request.holdRedeliveries() && progress.state() == State.RUNNING && !Entries.hasFailed(entry)) {
                changes.update(
                        entry, Entries.with(entry, progress.withDue(changes.horizon() + HOLD_MILLIS), Notes.of(entry)));
            } else {
                arrivals.computeIfAbsent(entry.row().function(), function -> new ArrayList<>())
                        .add(entry);
            }
        }
        if (edge == null && !arrivals.isEmpty()) {
            changes.outlook().survey(arrivals.keySet(), changes.horizon() + 1);
        }
        Set<String> paused = arrivals.isEmpty() ? Set.of() : changes.outlook().paused();
        Set<String> limited = arrivals.keySet().stream()
                .filter(function -> changes.policy(function).hasLimits())
                .collect(Collectors.toSet());
        Map<String, Long> paces = changes.groups().lock(limited);
        Map<String, List<Entry>> missed = limited.isEmpty() ? Map.of() : others.get();
        Map<String, List<Queues.Head>> heads = heads(arrivals.keySet());
        Map<String, FunctionClaim> turns = new LinkedHashMap<>();
        arrivals.forEach((function, entries) -> {
            Admission window = new Admission(
                    function, changes, demand, paused.contains(function), paces.getOrDefault(function, 0L));
            FunctionClaim turn = new FunctionClaim(function, changes, demand, window, load);
            turn.gather(entries, edge, request.cleared(), heads.getOrDefault(function, List.of()));
            if (limited.contains(function)) {
                turn.yieldTo(missed.getOrDefault(function, List.of()));
            }
            turns.put(function, turn);
        });
        return turns;
    }

    /**
     * The due rows, up to the claim's last, that another runner has locked, by function. That runner may be waiting for
     * a function's lock that this one holds.
     */
    private Map<String, List<Entry>> missed(List<Entry> taken, @Nullable Row edge) {
        Set<String> own = taken.stream().map(Entry::id).collect(Collectors.toSet());
        long until = edge == null ? changes.horizon() : edge.progress().due();
        for (int limit = StoreLedger.BATCH_ROWS; ; limit *= 4) {
            List<Entry> rows = changes.queues().timeline(request.from(), until, request.passOver(), limit);
            if (rows.size() < limit
                    || limit >= MAX_MISSED_ROWS
                    || (edge != null && Row.BY_DUE.compare(rows.get(limit - 1).row(), edge) >= 0)) {
                return rows.stream()
                        .filter(entry -> !own.contains(entry.id()))
                        .filter(entry -> edge == null || Row.BY_DUE.compare(entry.row(), edge) < 0)
                        .collect(Collectors.groupingBy(entry -> entry.row().function()));
            }
        }
    }

    private Map<String, List<Queues.Head>> heads(Set<String> functions) {
        return functions.isEmpty()
                ? Map.of()
                : changes.outlook().heads(functions).stream().collect(Collectors.groupingBy(Queues.Head::function));
    }

    /** A group counts by itself only where a limit sets it apart from the rest of its function. */
    private Set<Lane> floods(List<Entry> due) {
        Map<Lane, Integer> counts = new HashMap<>();
        due.forEach(entry -> counts.merge(entry.lane(), 1, Integer::sum));
        Map<Lane, Integer> merged = new HashMap<>();
        counts.forEach((lane, count) -> merged.merge(
                count >= FLOOD_ROWS && changes.groups().isLimited(lane)
                        ? lane
                        : new Lane(lane.function(), lane.priority(), null),
                count,
                Integer::sum));
        merged.values().removeIf(count -> count < FLOOD_ROWS);
        return Set.copyOf(merged.keySet());
    }
}
