package org.gearsloth.engine.submit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.gearsloth.engine.ledger.Edits;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Policy;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.Notes;
import org.gearsloth.engine.storage.Notes.Note;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.engine.storage.PolicyCache;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Snapshot;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/**
 * Makes a store's policies and series match those that a file declares, in one transaction. Deployments take turns, so
 * two at once end as one after the other.
 *
 * @param series by key, each made by {@link Declared#series}
 * @param zone that of a time which names none
 * @param prune whether to remove what an earlier deployment declared and this one lacks
 */
public record Deployment(Map<String, Policy> policies, Map<String, TaskFields> series, ZoneId zone, boolean prune) {
    public enum Kind {
        FUNCTION,
        SCHEDULE
    }

    public enum Action {
        ADD,
        CHANGE,
        REMOVE,
        KEEP
    }

    /** What happens to one policy or series, with its settings as JSON, by name. */
    public record Step(Kind kind, String name, Action action, Map<String, String> before, Map<String, String> after) {}

    /** What {@link #apply} would do now. Throws {@link BadInputException} if the store cannot keep it. */
    public List<Step> plan(Ledger ledger) {
        TaskTransactions books = home(ledger);
        return books.store().read(store -> plan(store, books.now()));
    }

    /** Returns what it did. */
    public List<Step> apply(Ledger ledger) {
        TaskTransactions books = home(ledger);
        List<Step> steps = books.write(changes -> {
            policies(changes.store()).lockAll();
            List<Step> plan = plan(changes.store(), changes.now());
            writePolicies(changes, plan);
            writeSeries(changes, plan);
            return plan;
        });
        books.forgetPolicies();
        return steps;
    }

    /** A composite keeps new keys in its first member, and policies in all. */
    private TaskTransactions home(Ledger ledger) {
        List<StoreLedger> stores = ledger.stores();
        for (StoreLedger other : stores.subList(1, stores.size())) {
            if (!policies.isEmpty()) {
                throw new BadInputException("A composite store cannot take policies all or nothing, since each member"
                        + " commits by itself; set them with 'gearsloth policy', and apply the schedules alone");
            }
            if (other.read(
                    store -> !holders(store).isEmpty() || !leftOver(store).isEmpty())) {
                throw new BadInputException(
                        "Member " + other.name() + " has some of these schedules and new ones go to "
                                + stores.get(0).name() + ", so they cannot change all or nothing; cancel them first");
            }
        }
        stores.get(0).check();
        return stores.get(0).books();
    }

    private List<Step> plan(Snapshot store, long now) {
        List<Step> steps = new ArrayList<>();
        Map<String, Policy> stored = storedPolicies(store);
        policies.forEach((function, policy) -> {
            Policy old = stored.get(function);
            steps.add(step(Kind.FUNCTION, function, old != null, old == null ? Map.of() : flat(old), flat(policy)));
        });
        stored.forEach((function, old) -> {
            if (prune && Declared.isApplied(old) && !policies.containsKey(function)) {
                steps.add(new Step(Kind.FUNCTION, function, Action.REMOVE, flat(old), Map.of()));
            }
        });
        Map<String, Entry> holders = holders(store);
        series.forEach((key, task) -> {
            Entry old = holders.get(key);
            boolean open = old != null && Entries.isOpen(old, now);
            Map<String, String> before = open ? flat(store, requireNonNull(old)) : Map.of();
            steps.add(step(Kind.SCHEDULE, key, open, before, flat(task)));
        });
        leftOver(store)
                .forEach((key, old) ->
                        steps.add(new Step(Kind.SCHEDULE, key, Action.REMOVE, flat(store, old), Map.of())));
        return steps;
    }

    private static Step step(
            Kind kind, String name, boolean exists, Map<String, String> before, Map<String, String> after) {
        return new Step(
                kind, name, !exists ? Action.ADD : before.equals(after) ? Action.KEEP : Action.CHANGE, before, after);
    }

    private void writePolicies(ChangeSet changes, List<Step> plan) {
        Map<String, Policy> stored = storedPolicies(changes.store());
        for (Step step : plan) {
            boolean settled =
                    step.action == Action.KEEP && Declared.isApplied(stored.getOrDefault(step.name, Policy.NONE));
            if (step.kind == Kind.FUNCTION && !settled) {
                Policy policy = policies.get(step.name);
                changes.store()
                        .policies()
                        .orElseThrow()
                        .put(step.name, policy == null ? null : Declared.applied(policy));
            }
        }
    }

    private void writeSeries(ChangeSet changes, List<Step> plan) {
        List<NewTask> fresh = new ArrayList<>();
        List<String> removed = new ArrayList<>();
        for (Step step : plan) {
            if (step.kind == Kind.SCHEDULE && step.action == Action.REMOVE) {
                removed.add(step.name);
            } else if (step.kind == Kind.SCHEDULE && step.action != Action.KEEP) {
                fresh.add(NewTask.of(requireNonNull(series.get(step.name)).json(), changes.now(), zone));
            }
        }
        changes.queues().findByKeys(removed).forEach(entry -> Edits.cancel(changes, entry, Set.of()));
        InsertBatch.admit(changes, List.of(Submission.of(fresh)));
        changes.flush();
        for (Entry entry : holders(changes.store()).values()) {
            if (!Notes.of(entry).has(Note.APPLIED)) {
                changes.update(entry, Entries.with(entry, Notes.of(entry).with(Note.APPLIED, 1)));
            }
        }
    }

    /** Read afresh, since a cached one may be from before the last deployment. */
    private static Map<String, Policy> storedPolicies(Snapshot store) {
        return new TreeMap<>(PolicyCache.parse(policies(store).all()));
    }

    /** Schedules alone need them too, for the lock. */
    private static Policies policies(Snapshot store) {
        return store.policies()
                .filter(any -> store.queues().isPresent())
                .orElseThrow(() -> new BadInputException(
                        "The store's adapter cannot take a file all or nothing: it lacks Policies or Queues"));
    }

    private Map<String, Entry> holders(Snapshot store) {
        Map<String, Entry> holders = new HashMap<>();
        PlainQueues.of(store)
                .findByKeys(List.copyOf(new TreeSet<>(series.keySet())))
                .forEach(entry -> holders.put(entry.row().key(), entry));
        return holders;
    }

    /** The series to prune, by key. */
    private Map<String, Entry> leftOver(Snapshot store) {
        Map<String, Entry> left = new TreeMap<>();
        String after = "";
        for (boolean more = prune; more; ) {
            List<Entry> page = PlainQueues.of(store).series(after, StoreLedger.BATCH_ROWS);
            for (Entry entry : page) {
                String key = entry.row().key();
                if (key != null && Notes.of(entry).has(Note.APPLIED) && !series.containsKey(key)) {
                    left.put(key, entry);
                }
                after = entry.id();
            }
            more = page.size() == StoreLedger.BATCH_ROWS;
        }
        return left;
    }

    private static Map<String, String> flat(Policy policy) {
        return Declared.flat(Declared.settings(policy));
    }

    private static Map<String, String> flat(TaskFields task) {
        return Declared.flat(Declared.schedule(task));
    }

    private static Map<String, String> flat(Snapshot store, Entry entry) {
        try {
            return flat(new TaskFields(Json.parse(store.task(entry.row()).orElse("{}".getBytes(UTF_8)))));
        } catch (BadInputException unreadable) {
            return Map.of();
        }
    }
}
