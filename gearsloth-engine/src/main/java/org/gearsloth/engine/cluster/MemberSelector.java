package org.gearsloth.engine.cluster;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.StoreException;

/**
 * Chooses the member of a composite that takes each submission. Tasks with keys all go to the first member, whose own
 * locks then keep keys unique and a bulk submit whole. The others are asked too, as a key may predate the member list.
 */
final class MemberSelector {
    private final List<CompositeMember> members;
    private final AtomicInteger turn = new AtomicInteger();
    /** What a member that outlasted our patience will answer, by the entries, which every retry shares. */
    private final Map<List<NewTask>, CompletableFuture<SubmitResult>> overdue =
            Collections.synchronizedMap(new IdentityHashMap<>());

    MemberSelector(List<CompositeMember> members) {
        this.members = members;
    }

    List<SubmitResult> add(List<Submission> batch) {
        List<SubmitResult> outcomes = new ArrayList<>(batch.size());
        Map<Integer, Submission> open = new LinkedHashMap<>();
        for (Submission submission : batch) {
            CompletableFuture<SubmitResult> late = submission.inDoubt() ? overdue.get(submission.tasks()) : null;
            SubmitResult outcome = new SubmitResult.Postponed(submission, "A member has not answered yet");
            if (late == null || late.isCompletedExceptionally()) {
                open.put(outcomes.size(), submission);
            } else if (late.isDone()) {
                // Its answer ends the doubt: the tasks are stored, or are free to go to another member.
                overdue.remove(submission.tasks());
                outcome = late.getNow(outcome);
                if (outcome instanceof SubmitResult.Postponed postponed) {
                    open.put(outcomes.size(), postponed.retry());
                }
            }
            outcomes.add(outcome);
        }
        Map<Submission, SubmitResult> placed = place(open.values());
        open.forEach((index, submission) -> outcomes.set(index, requireNonNull(placed.get(submission))));
        return outcomes;
    }

    private Map<Submission, SubmitResult> place(Collection<Submission> batch) {
        IdentityHashMap<Submission, SubmitResult> outcomes = new IdentityHashMap<>();
        Map<CompositeMember, List<Submission>> bound = new LinkedHashMap<>();
        List<Submission> free = new ArrayList<>();
        List<Submission> keyed = new ArrayList<>();
        for (Submission submission : batch) {
            if (submission.inDoubt()) {
                CompositeMember doubted = members.stream()
                        .filter(member -> member.store().name().equals(submission.doubtedIn()))
                        .findFirst()
                        .orElseThrow();
                bound.computeIfAbsent(doubted, member -> new ArrayList<>()).add(submission);
            } else {
                (submission.keys().isEmpty() ? free : keyed).add(submission);
            }
        }
        if (!keyed.isEmpty()) {
            bindKeyed(keyed, bound, outcomes);
        }
        spread(free, outcomes);
        bound.forEach((member, submissions) -> addTo(member, submissions, outcomes));
        return outcomes;
    }

    private void bindKeyed(
            List<Submission> keyed,
            Map<CompositeMember, List<Submission>> bound,
            Map<Submission, SubmitResult> outcomes) {
        List<String> keys = keyed.stream()
                .flatMap(submission -> submission.keys().stream())
                .distinct()
                .toList();
        Map<String, CompositeMember> homes = new HashMap<>();
        try {
            for (CompositeMember member : members.subList(1, members.size())) {
                member.call(store -> store.read(snapshot -> snapshot.findByKeys(keys)))
                        .forEach(row -> homes.put(row.key(), member));
            }
        } catch (StoreException e) {
            keyed.forEach(submission -> outcomes.put(
                    submission,
                    new SubmitResult.Postponed(submission, "The key cannot be checked: " + e.getMessage())));
            return;
        }
        for (Submission submission : keyed) {
            List<CompositeMember> needed = submission.keys().stream()
                    .map(key -> homes.getOrDefault(key, members.get(0)))
                    .distinct()
                    .toList();
            if (needed.size() == 1) {
                bound.computeIfAbsent(needed.get(0), member -> new ArrayList<>())
                        .add(submission);
            } else {
                outcomes.put(
                        submission,
                        new SubmitResult.Refused(
                                "The keys belong to several members, so the tasks cannot be stored all or none; submit them singly"));
            }
        }
    }

    private void spread(List<Submission> free, Map<Submission, SubmitResult> outcomes) {
        List<Submission> left = free;
        for (int tries = 0; tries < members.size() && !left.isEmpty(); tries++) {
            List<CompositeMember> fit =
                    members.stream().filter(CompositeMember::isFit).toList();
            List<CompositeMember> up = fit.isEmpty()
                    ? members.stream().filter(CompositeMember::isUp).toList()
                    : fit;
            addTo(
                    up.isEmpty() ? members.get(0) : up.get(Math.floorMod(turn.getAndIncrement(), up.size())),
                    left,
                    outcomes);
            left = left.stream()
                    .filter(submission -> outcomes.get(submission) instanceof SubmitResult.Postponed postponed
                            && !postponed.retry().inDoubt())
                    .toList();
        }
    }

    private void addTo(CompositeMember member, List<Submission> batch, Map<Submission, SubmitResult> outcomes) {
        CompletableFuture<List<SubmitResult>> adding = null;
        try {
            adding = member.start(store -> store.add(batch));
            List<SubmitResult> added = member.await(adding);
            for (int i = 0; i < batch.size(); i++) {
                outcomes.put(batch.get(i), added.get(i));
                if (added.get(i) instanceof SubmitResult.Postponed postponed) {
                    member.markDown(postponed.reason());
                }
            }
            member.tookTasks(added.stream().noneMatch(SubmitResult.Postponed.class::isInstance));
        } catch (StoreException e) {
            if (adding != null) {
                member.tookTasks(false);
                expect(batch, adding);
            }
            batch.forEach(submission -> outcomes.put(
                    submission,
                    SubmitResult.Postponed.by(e, submission, member.store().name())));
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored")
    private void expect(List<Submission> batch, CompletableFuture<List<SubmitResult>> adding) {
        for (int i = 0; i < batch.size(); i++) {
            int index = i;
            overdue.put(batch.get(i).tasks(), adding.thenApply(added -> added.get(index)));
        }
        // Nobody comes back for a request that its job server has given to another injector.
        adding.whenCompleteAsync(
                (added, failure) -> batch.forEach(submission ->
                        overdue.computeIfPresent(submission.tasks(), (entries, late) -> late.isDone() ? null : late)),
                CompletableFuture.delayedExecutor(1, TimeUnit.MINUTES));
    }
}
