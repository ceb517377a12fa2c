package org.gearsloth.store.internal;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.gearsloth.store.StoreException;

/**
 * Chooses the member of a composite that takes each submission. Tasks with keys all go to the first member, whose own
 * locks then keep keys unique and a bulk submit whole. The others are asked too, as a key may predate the member list.
 */
final class Placement {
    private final List<Member> members;
    private final AtomicInteger turn = new AtomicInteger();

    Placement(List<Member> members) {
        this.members = members;
    }

    List<Outcome> add(List<Submission> batch) {
        IdentityHashMap<Submission, Outcome> outcomes = new IdentityHashMap<>();
        Map<Member, List<Submission>> bound = new LinkedHashMap<>();
        List<Submission> free = new ArrayList<>();
        List<Submission> keyed = new ArrayList<>();
        for (Submission submission : batch) {
            if (submission.inDoubt()) {
                Member doubted = members.stream()
                        .filter(member -> member.shard().name().equals(submission.doubtedIn()))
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
        return batch.stream()
                .map(submission -> requireNonNull(outcomes.get(submission)))
                .toList();
    }

    private void bindKeyed(
            List<Submission> keyed, Map<Member, List<Submission>> bound, Map<Submission, Outcome> outcomes) {
        List<String> keys = keyed.stream()
                .flatMap(submission -> submission.keys().stream())
                .distinct()
                .toList();
        Map<String, Member> homes = new HashMap<>();
        try {
            for (Member member : members.subList(1, members.size())) {
                member.call(shard -> shard.read(store -> store.findByKeys(keys)))
                        .forEach(row -> homes.put(row.key(), member));
            }
        } catch (StoreException e) {
            keyed.forEach(submission -> outcomes.put(
                    submission, new Outcome.Postponed(submission, "The key cannot be checked: " + e.getMessage())));
            return;
        }
        for (Submission submission : keyed) {
            List<Member> needed = submission.keys().stream()
                    .map(key -> homes.getOrDefault(key, members.get(0)))
                    .distinct()
                    .toList();
            if (needed.size() == 1) {
                bound.computeIfAbsent(needed.get(0), member -> new ArrayList<>())
                        .add(submission);
            } else {
                outcomes.put(
                        submission,
                        new Outcome.Refused(
                                "The keys belong to several members, so the tasks cannot be stored all or none; submit them singly"));
            }
        }
    }

    private void spread(List<Submission> free, Map<Submission, Outcome> outcomes) {
        List<Submission> left = free;
        for (int tries = 0; tries < members.size() && !left.isEmpty(); tries++) {
            List<Member> up = members.stream().filter(Member::isUp).toList();
            addTo(
                    up.isEmpty() ? members.get(0) : up.get(Math.floorMod(turn.getAndIncrement(), up.size())),
                    left,
                    outcomes);
            left = left.stream()
                    .filter(submission -> outcomes.get(submission) instanceof Outcome.Postponed postponed
                            && !postponed.retry().inDoubt())
                    .toList();
        }
    }

    private static void addTo(Member member, List<Submission> batch, Map<Submission, Outcome> outcomes) {
        try {
            List<Outcome> added = member.call(shard -> shard.add(batch));
            for (int i = 0; i < batch.size(); i++) {
                outcomes.put(batch.get(i), added.get(i));
                if (added.get(i) instanceof Outcome.Postponed postponed) {
                    member.markDown(postponed.reason());
                }
            }
        } catch (StoreException e) {
            batch.forEach(submission -> outcomes.put(
                    submission,
                    Outcome.Postponed.by(e, submission, member.shard().name())));
        }
    }
}
