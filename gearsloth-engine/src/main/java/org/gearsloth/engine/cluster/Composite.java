package org.gearsloth.engine.cluster;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.model.Workload;
import org.gearsloth.engine.policy.FunctionPolicies;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** The tasks in several databases, of which any may be down. */
final class Composite implements Ledger {
    private final ExecutorService threads = Executors.newCachedThreadPool(work -> {
        Thread thread = new Thread(work, "composite");
        thread.setDaemon(true);
        return thread;
    });
    private final List<CompositeMember> members;
    private final MemberSelector selector;

    /** Sorts the stores, so that processes agree on the first whatever the order in their configurations. */
    Composite(List<StoreLedger> stores) {
        members = stores.stream()
                .sorted(Comparator.comparing(StoreLedger::name))
                .map(store -> new CompositeMember(store, threads))
                .toList();
        selector = new MemberSelector(members);
    }

    /**
     * Passes while any member is up and none is broken. A slow member, such as one that is being upgraded, is waited
     * for only while no other is up.
     */
    @Override
    @SuppressWarnings("FutureReturnValueIgnored")
    public void check() {
        List<CompletableFuture<Void>> checks = members.stream()
                .map(member -> CompletableFuture.runAsync(member.store()::check, threads))
                .toList();
        CompletableFuture<Void> done = CompletableFuture.allOf(checks.toArray(CompletableFuture<?>[]::new))
                .exceptionally(failure -> null);
        checks.forEach(check ->
                check.thenRun(() -> done.completeOnTimeout(null, CompositeMember.PATIENCE.toMillis(), MILLISECONDS)));
        done.join();
        List<StoreException> failures = new ArrayList<>();
        for (int i = 0; i < members.size(); i++) {
            try {
                if (checks.get(i).isDone()) {
                    members.get(i).await(checks.get(i));
                } else {
                    members.get(i).markDown("it is not ready yet");
                }
            } catch (StoreException e) {
                failures.add(e);
            }
        }
        for (StoreException failure : failures) {
            if (failure.kind() == StoreException.Kind.BROKEN || failures.size() == members.size()) {
                throw failure;
            }
        }
    }

    @Override
    public List<SubmitResult> add(List<Submission> batch) {
        return selector.add(batch);
    }

    @Override
    public List<Report> apply(List<Report> batch) {
        List<Report> unplaced = batch;
        boolean allAsked = true;
        for (CompositeMember member : members) {
            List<Report> candidates = unplaced.stream()
                    .filter(report -> mayHave(member, report.task()))
                    .toList();
            try {
                Set<Report> applied =
                        candidates.isEmpty() ? Set.of() : member.call(store -> applyOwn(store, candidates));
                unplaced = unplaced.stream()
                        .filter(report -> !applied.contains(report))
                        .toList();
            } catch (StoreException e) {
                allAsked = false;
            }
        }
        return allAsked ? List.of() : unplaced;
    }

    @Override
    public Optional<StoredTask> find(TaskRef task) {
        return onOwner(task, store -> store.find(task));
    }

    @Override
    public Optional<byte[]> json(TaskRef task) {
        return onOwner(task, store -> store.json(task));
    }

    @Override
    public Optional<Status.Live> cancel(TaskRef task) {
        return onOwner(task, store -> store.cancel(task));
    }

    @Override
    public Optional<Status.Live> reschedule(TaskRef task, long due) {
        return onOwner(task, store -> store.reschedule(task, due));
    }

    @Override
    public List<Tally> tally(Query query) {
        return Tally.sum(gather(store -> store.tally(query)));
    }

    @Override
    public List<Workload> workloads() {
        return Workload.sum(gather(StoreLedger::workloads));
    }

    @Override
    public Set<String> paused() {
        return gather(StoreLedger::paused).collect(Collectors.toSet());
    }

    @Override
    public void setPaused(String function, boolean paused) {
        // Better not to start than to pause a function on some members only.
        stores().forEach(StoreLedger::check);
        stores().forEach(store -> store.setPaused(function, paused));
    }

    @Override
    public void setGroupPaused(String function, String group, boolean paused) {
        stores().forEach(StoreLedger::check);
        stores().forEach(store -> store.setGroupPaused(function, group, paused));
    }

    /** A task is unknown only when every member has said so, and what is past gives way to what is live. */
    @Override
    public List<Status> status(List<TaskRef> tasks, Workers workers) {
        Map<TaskRef, Status> found = new HashMap<>();
        StoreException failure = null;
        for (CompositeMember member : members) {
            try {
                List<TaskRef> own =
                        tasks.stream().filter(task -> mayHave(member, task)).toList();
                List<Status> statuses = member.call(store -> store.status(own, workers));
                for (int i = 0; i < own.size(); i++) {
                    found.merge(own.get(i), statuses.get(i), (a, b) -> recency(b) > recency(a) ? b : a);
                }
            } catch (StoreException e) {
                failure = e;
            }
        }
        List<Status> statuses = tasks.stream()
                .map(task -> found.getOrDefault(task, new Status.Unknown(task)))
                .toList();
        if (failure != null && statuses.stream().anyMatch(Status.Unknown.class::isInstance)) {
            throw new StoreException(StoreException.Kind.UNAVAILABLE, String.valueOf(failure.getMessage()), failure);
        }
        return statuses;
    }

    /** While a member is down, any delivery that the others do not know may be its own. */
    @Override
    public Set<Ticket> recalled(List<Ticket> held) {
        Set<Ticket> recalled = new HashSet<>(held);
        members.forEach(member -> member.call(store -> store.current(held)).forEach(recalled::remove));
        return recalled;
    }

    @Override
    public List<Ended> history(HistoryQuery query, int limit) {
        return gather(store -> store.history(query, limit))
                .sorted(Ended.NEWEST_FIRST)
                .limit(limit)
                .toList();
    }

    @Override
    public FunctionPolicies policies() {
        // Each member has them all.
        return gather(store -> List.of(store.policies())).findFirst().orElseThrow();
    }

    @Override
    public void setPolicy(String function, @Nullable Policy policy) {
        if (policy != null && policy.hasLimits() && members.size() > 1) {
            throw new BadInputException(
                    "A composite store cannot keep a concurrency, a rate or a setting for groups: each member sends its"
                            + " tasks without the others, so that one may be down. It takes the other settings of a policy");
        }
        stores().forEach(StoreLedger::check);
        stores().forEach(store -> store.setPolicy(function, policy));
    }

    @Override
    public List<StoreLedger> stores() {
        return members.stream().map(CompositeMember::store).toList();
    }

    @Override
    public void close() {
        threads.shutdownNow();
        stores().forEach(StoreLedger::close);
    }

    private static long recency(Status status) {
        return status instanceof Status.Past past
                ? past.ended().finishedAt()
                : status instanceof Status.Live ? Long.MAX_VALUE : Long.MIN_VALUE;
    }

    private static Set<Report> applyOwn(StoreLedger store, List<Report> candidates) {
        List<Report> own = store.transactions().read(tasks -> {
            Map<Report, String> ids = new HashMap<>();
            candidates.forEach(report -> tasks.idOf(report.task()).ifPresent(id -> ids.put(report, id)));
            Set<String> known = tasks.find(ids.values().stream().distinct().toList()).stream()
                    .map(StoredTask::id)
                    .collect(toSet());
            return candidates.stream()
                    .filter(report -> known.contains(ids.get(report)))
                    .toList();
        });
        if (!own.isEmpty()) {
            store.apply(own);
        }
        return Set.copyOf(own);
    }

    /** Row numbers of 0.3 repeat between databases, so a bare one counts only where a single member was upgraded. */
    private boolean mayHave(CompositeMember member, TaskRef task) {
        if (!(task instanceof TaskRef.Legacy legacy)) {
            return true;
        }
        if (legacy.database() != null) {
            return legacy.database().equals(member.store().name());
        }
        return members.stream()
                .noneMatch(other -> !other.equals(member)
                        && other.call(store -> store.read(snapshot -> snapshot.upgradedId(legacy.number())))
                                .isPresent());
    }

    /** A task is unknown only when every member has said so. */
    private <T> Optional<T> onOwner(TaskRef task, Function<StoreLedger, Optional<T>> work) {
        StoreException failure = null;
        for (CompositeMember member : members) {
            boolean owner;
            try {
                owner = mayHave(member, task)
                        && member.call(store -> store.transactions().read(tasks -> tasks.findRow(task)))
                                .isPresent();
            } catch (StoreException e) {
                failure = e;
                continue;
            }
            if (owner) {
                return work.apply(member.store());
            }
        }
        if (failure != null) {
            throw new StoreException(StoreException.Kind.UNAVAILABLE, String.valueOf(failure.getMessage()), failure);
        }
        return Optional.empty();
    }

    /** What the members that are up have. With none up, it fails. */
    private <T> Stream<T> gather(Function<StoreLedger, Collection<T>> work) {
        List<T> all = new ArrayList<>();
        List<StoreException> failures = new ArrayList<>();
        for (CompositeMember member : members) {
            try {
                // A count may take long, so only this quick question has to be answered in time.
                member.call(StoreLedger::paused);
                all.addAll(work.apply(member.store()));
            } catch (StoreException e) {
                member.markDown(String.valueOf(e.getMessage()));
                failures.add(e);
            }
        }
        if (failures.size() == members.size()) {
            throw failures.get(0);
        }
        return all.stream();
    }
}
