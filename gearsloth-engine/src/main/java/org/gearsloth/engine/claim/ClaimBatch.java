package org.gearsloth.engine.claim;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.series.SeriesRuns;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Queues;
import org.gearsloth.store.internal.FullQueues;
import org.jspecify.annotations.Nullable;

/** One claim, within one transaction. It takes what has fallen due from the timeline, and deals it out by function. */
final class ClaimBatch {
    /** A lane that has this many rows of a full batch is taken to be in a burst. */
    private static final int BURST_ROWS = TaskTable.BATCH_ROWS / 10;

    /** As many as 64 runners can have locked. */
    private static final int MAX_FOREIGN_ROWS = 64 * TaskTable.BATCH_ROWS;

    private final ChangeSet changes;
    private final Claim.Request request;
    private final ClaimLoad load;

    ClaimBatch(ChangeSet changes, Claim.Request request, ClaimLoad load) {
        this.changes = changes;
        this.request = request;
        this.load = load;
    }

    Claim take() {
        TaskTable tasks = changes.tasks();
        List<StoredTask> submitted = changes.dueInserts();
        Set<String> functions = new LinkedHashSet<>(request.functions());
        submitted.forEach(task -> functions.add(task.function()));
        // Beside new tasks there is seldom anything else due, and then one overview is all that has to be read.
        FullQueues.Overview overview = submitted.isEmpty() || functions.stream().anyMatch(changes.policies()::isLimited)
                ? null
                : tasks.index().overview(functions, request.from());
        List<StoredTask> due = List.of();
        if (overview == null || overview.nextDue() <= changes.horizon()) {
            due = tasks.decode(
                    tasks.queues().lockTimeline(request.from(), changes.horizon(), request.passOver(), request.rows()));
            due.forEach(task -> functions.add(task.function()));
            SeriesRuns.prepareToFire(changes, due);
            // The locks come first, so that the overview includes what other runners have queued.
            changes.lockFunctions(
                    functions.stream().filter(changes.policies()::isLimited).toList());
            overview = tasks.index().overview(functions, changes.horizon() + 1);
        }
        boolean full = due.size() == request.rows();
        QueuePlace edge = full ? QueuePlace.onTimeline(due.get(due.size() - 1)) : null;
        List<StoredTask> arrivals =
                full ? due : Stream.concat(due.stream(), submitted.stream()).toList();

        Map<String, List<StoredTask>> foreign =
                functions.stream().anyMatch(changes.policies()::isLimited) ? foreign(arrivals, edge) : Map.of();
        Map<String, FunctionClaim> claims = prepare(functions, arrivals, foreign, edge, overview);
        claims.values().forEach(FunctionClaim::take);
        changes.flush();

        // A look past the bursts has not cleared the timeline of rows that another runner may yet let go of.
        boolean unfinished =
                !request.passOver().isEmpty() && foreign.keySet().stream().anyMatch(changes.policies()::isLimited);
        long next = full || load.cutShort || unfinished
                ? changes.horizon()
                : Math.min(changes.wakeup().due(), overview.nextDue());
        return new Claim(
                load.dispatches,
                next,
                full ? bursts(due) : Set.of(),
                full ? steadyBurst(due, claims) : null,
                backlogs(claims),
                load.disabled);
    }

    private Claim.@Nullable Burst steadyBurst(List<StoredTask> due, Map<String, FunctionClaim> claims) {
        StoredTask last = due.get(due.size() - 1);
        Priority priority = last.content().priority();
        long own = due.stream()
                .filter(task -> task.function().equals(last.function())
                        && task.content().priority() == priority)
                .count();
        return 2 * own > due.size()
                        && requireNonNull(claims.get(last.function())).waitsOnlyForWorkers()
                ? new Claim.Burst(
                        new Lane(last.function(), priority, null),
                        QueuePlace.onTimeline(last).time(),
                        load.dispatches.stream().noneMatch(sent -> sent.id().equals(last.id())))
                : null;
    }

    private Map<String, FunctionClaim> prepare(
            Set<String> functions,
            List<StoredTask> arrivals,
            Map<String, List<StoredTask>> foreign,
            @Nullable QueuePlace edge,
            FullQueues.Overview overview) {
        Map<String, List<StoredTask>> byFunction = arrivals.stream().collect(groupingBy(StoredTask::function));
        Map<String, List<Queues.Head>> heads = byFunction(overview.heads());
        Map<String, FunctionClaim> claims = new LinkedHashMap<>();
        for (String function : functions) {
            DueLine line = new DueLine(
                    function,
                    changes,
                    byFunction.getOrDefault(function, List.of()),
                    heads.getOrDefault(function, List.of()));
            line.stopAt(edge, request.cleared());
            if (changes.policies().isLimited(function)) {
                line.yieldTo(foreign.getOrDefault(function, List.of()));
            }
            claims.put(
                    function,
                    new FunctionClaim(
                            function, changes, load, line, overview.paused().contains(function)));
        }
        return claims;
    }

    /**
     * Returns the due rows, up to the claim's last, that another runner has locked, by function. That runner may be
     * waiting for a function's lock that this one holds.
     */
    private Map<String, List<StoredTask>> foreign(List<StoredTask> taken, @Nullable QueuePlace edge) {
        Set<String> own = taken.stream().map(StoredTask::id).collect(toSet());
        QueuePlace end = edge == null ? QueuePlace.after(changes.horizon()) : edge;
        // An earlier row below the runner's floor must not be passed either.
        long from = request.passOver().isEmpty() ? Long.MIN_VALUE : request.from();
        for (int limit = TaskTable.BATCH_ROWS; ; limit *= 4) {
            List<StoredTask> rows = changes.tasks()
                    .decode(changes.tasks().queues().timeline(from, end.time(), request.passOver(), limit));
            if (rows.size() < limit
                    || limit >= MAX_FOREIGN_ROWS
                    || !QueuePlace.onTimeline(rows.get(limit - 1)).isBefore(end)) {
                return rows.stream()
                        .filter(task -> !own.contains(task.id())
                                && QueuePlace.onTimeline(task).isBefore(end))
                        .collect(groupingBy(StoredTask::function));
            }
        }
    }

    private Map<String, Claim.Backlog> backlogs(Map<String, FunctionClaim> claims) {
        Set<String> grouped = claims.keySet().stream()
                .filter(function -> requireNonNull(claims.get(function)).takesTurns())
                .collect(toSet());
        Map<String, List<Queues.Head>> turns = grouped.isEmpty()
                ? Map.of()
                : byFunction(changes.tasks().groups().heads(grouped));
        Map<String, Claim.Backlog> backlogs = new HashMap<>();
        claims.forEach(
                (function, claim) -> backlogs.put(function, claim.backlog(turns.getOrDefault(function, List.of()))));
        return backlogs;
    }

    /** A group counts by itself only where the groups take turns, since the others may then go before it. */
    private Set<Lane> bursts(List<StoredTask> due) {
        Map<Lane, Integer> counts = new HashMap<>();
        due.forEach(task -> counts.merge(
                new Lane(
                        task.function(),
                        task.content().priority(),
                        task.content().group()),
                1,
                Integer::sum));
        Map<Lane, Integer> merged = new HashMap<>();
        counts.forEach((lane, count) -> merged.merge(
                count >= BURST_ROWS && changes.policies().takesTurns(lane.function())
                        ? lane
                        : new Lane(lane.function(), lane.priority(), null),
                count,
                Integer::sum));
        merged.values().removeIf(count -> count < BURST_ROWS);
        // In an ordered group, no task may pass the burst, whatever its priority.
        return merged.keySet().stream()
                .flatMap(lane -> changes.policy(lane.function()).limits().ordered()
                        ? Stream.of(Priority.values())
                                .map(priority -> new Lane(lane.function(), priority, lane.group()))
                        : Stream.of(lane))
                .collect(toSet());
    }

    private static Map<String, List<Queues.Head>> byFunction(List<Queues.Head> heads) {
        return heads.stream().collect(groupingBy(Queues.Head::function));
    }
}
