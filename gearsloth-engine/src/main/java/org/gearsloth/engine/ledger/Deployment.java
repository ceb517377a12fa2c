package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.gearsloth.engine.lifecycle.ChangeSet;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.SeriesProgress;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.storage.PolicyCache;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.submit.InsertBatch;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.store.Policies;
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
        TaskTransactions transactions = home(ledger);
        return transactions.read(this::plan);
    }

    /** Returns what it did. */
    public List<Step> apply(Ledger ledger) {
        TaskTransactions transactions = home(ledger);
        List<Step> steps = transactions.write(changes -> {
            policies(changes.tasks()).lockAll();
            List<Step> plan = plan(changes.tasks());
            writePolicies(changes, plan);
            writeSeries(changes, plan);
            return plan;
        });
        transactions.forgetPolicies();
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
            if (other.transactions()
                    .read(store -> !holders(store).isEmpty() || !leftOver(store).isEmpty())) {
                throw new BadInputException(
                        "Member " + other.name() + " has some of these schedules and new ones go to "
                                + stores.get(0).name() + ", so they cannot change all or nothing; cancel them first");
            }
        }
        stores.get(0).check();
        return stores.get(0).transactions();
    }

    private List<Step> plan(TaskTable store) {
        policies.forEach(store::checkPolicy);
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
        Map<String, StoredTask> holders = holders(store);
        series.forEach((key, task) -> {
            StoredTask old = holders.get(key);
            boolean open = old != null && old.isOpen();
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
        Map<String, Policy> stored = storedPolicies(changes.tasks());
        for (Step step : plan) {
            boolean settled =
                    step.action == Action.KEEP && Declared.isApplied(stored.getOrDefault(step.name, Policy.NONE));
            if (step.kind == Kind.FUNCTION && !settled) {
                Policy policy = policies.get(step.name);
                policies(changes.tasks()).put(step.name, policy == null ? null : Declared.applied(policy));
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
        changes.findByKeys(removed).forEach(series -> Transitions.cancel(changes, series));
        InsertBatch.admit(changes, List.of(Submission.of(fresh)));
        for (StoredTask stored : changes.findByKeys(List.copyOf(series.keySet()))) {
            SeriesProgress progress = requireNonNullElse(stored.relations().series(), SeriesProgress.NEW);
            if (!progress.applied()) {
                changes.save(stored, stored.with(stored.relations().withSeries(progress.asApplied())));
            }
        }
    }

    /** Read afresh, since a cached one may be from before the last deployment. */
    private static Map<String, Policy> storedPolicies(TaskTable store) {
        return new TreeMap<>(PolicyCache.parse(policies(store).all()));
    }

    /** Schedules alone need them too, for the lock. */
    private static Policies policies(TaskTable store) {
        return store.policies()
                .orElseThrow(() -> new BadInputException(
                        "The store's adapter cannot take a file all or nothing: it lacks Policies or Queues"));
    }

    private Map<String, StoredTask> holders(TaskTable store) {
        Map<String, StoredTask> holders = new HashMap<>();
        store.findByKeys(List.copyOf(new TreeSet<>(series.keySet()))).forEach(task -> holders.put(task.key(), task));
        return holders;
    }

    /** The series to prune, by key. */
    private Map<String, StoredTask> leftOver(TaskTable store) {
        Map<String, StoredTask> left = new TreeMap<>();
        String after = "";
        for (boolean more = prune; more; ) {
            List<StoredTask> page = store.series(after, TaskTable.BATCH_ROWS);
            for (StoredTask task : page) {
                String key = task.key();
                SeriesProgress progress = task.relations().series();
                if (key != null && progress != null && progress.applied() && !series.containsKey(key)) {
                    left.put(key, task);
                }
                after = task.id();
            }
            more = page.size() == TaskTable.BATCH_ROWS;
        }
        return left;
    }

    private static Map<String, String> flat(Policy policy) {
        Map<String, String> settings = new TreeMap<>();
        Declared.flat(Declared.settings(policy))
                .forEach((name, value) -> settings.put(Declared.currentName(name), value));
        return settings;
    }

    private static Map<String, String> flat(TaskFields task) {
        return Declared.flat(Declared.schedule(task));
    }

    private static Map<String, String> flat(TaskTable store, StoredTask task) {
        try {
            return flat(new TaskFields(Json.parse(store.json(task).orElse("{}".getBytes(UTF_8)))));
        } catch (BadInputException unreadable) {
            return Map.of();
        }
    }
}
