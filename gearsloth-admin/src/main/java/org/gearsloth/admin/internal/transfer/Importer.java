package org.gearsloth.admin.internal.transfer;

import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.gearsloth.engine.group.GroupMaintenance;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.GroupState;
import org.gearsloth.task.internal.json.JsonBuilder;

/**
 * Adds items to a store in batches, and changes nothing that is there, so it can be run again at any time. In a
 * composite, tasks and records go to the first member, as tasks with keys must.
 */
public final class Importer {
    /** What became of a batch of tasks. */
    private record Admitted(int added, List<Entry> keyTaken) {}

    private final List<StoreLedger> stores;
    private final Consumer<String> complaints;
    private final Map<String, Entry> tasks = new LinkedHashMap<>();
    private final Map<String, Ended> records = new LinkedHashMap<>();
    private final List<GroupState> groups = new ArrayList<>();
    private final Totals added = new Totals();
    private final Totals present = new Totals();
    private final Totals leftOut = new Totals();
    private long bytes;

    /** {@code complaints} gets a sentence on what is left out. */
    public Importer(List<StoreLedger> stores, Consumer<String> complaints) {
        this.stores = stores;
        this.complaints = complaints;
    }

    public Totals added() {
        return added;
    }

    /** What the store had already. */
    public Totals present() {
        return present;
    }

    public Totals leftOut() {
        return leftOut;
    }

    /** A task or a record may wait for {@link #flush}. */
    public void add(Item item) {
        if (item instanceof Item.Task task) {
            present.tasks += tasks.putIfAbsent(task.entry().id(), task.entry()) == null ? 0 : 1;
            bytes += task.entry().row().size() + task.entry().marks().notes().length();
        } else if (item instanceof Item.Past past) {
            Ended ended = past.ended();
            byte[] result = ended.result();
            present.records += records.putIfAbsent(ended.id(), ended) == null ? 0 : 1;
            bytes += ended.task().length + ended.errors().length() + (result == null ? 0 : result.length);
        } else if (item instanceof Item.Policy policy) {
            addPolicy(policy);
        } else if (item instanceof Item.Pause pause) {
            addPause(pause.function());
        } else if (item instanceof Item.Group group) {
            groups.add(group.state());
        }
        if (tasks.size() + records.size() + groups.size() >= TaskTable.BATCH_ROWS || bytes >= TaskTable.BATCH_BYTES) {
            flush();
        }
    }

    /** Tasks go first, as in an export: one that ended while it was exported is there with its record. */
    public void flush() {
        groups.stream().collect(groupingBy(GroupState::function)).forEach(this::addGroups);
        groups.clear();
        if (!tasks.isEmpty()) {
            flushTasks();
        }
        if (!records.isEmpty()) {
            flushRecords();
        }
        bytes = 0;
    }

    private void flushTasks() {
        Set<String> ids = elsewhere(this::knownTasks);
        Set<String> keys = elsewhere(this::takenKeys);
        Admitted admitted = stores.get(0).write(transaction -> admit(transaction, ids, keys));
        added.tasks += admitted.added();
        leftOut.tasks += admitted.keyTaken().size();
        present.tasks += tasks.size() - admitted.added() - admitted.keyTaken().size();
        admitted.keyTaken()
                .forEach(entry -> complaints.accept("task " + entry.id() + " is left out: another task has its key "
                        + JsonBuilder.quote(String.valueOf(entry.row().key()))));
        tasks.clear();
    }

    private Admitted admit(Transaction transaction, Set<String> idsElsewhere, Set<String> keysElsewhere) {
        // Keys first: a task that another import commits in between must count as known, not as a rival.
        Set<String> keys = takenKeys(transaction);
        keys.addAll(keysElsewhere);
        Set<String> known = knownTasks(transaction);
        known.addAll(idsElsewhere);
        List<Entry> fresh = new ArrayList<>();
        List<Entry> keyTaken = new ArrayList<>();
        for (Entry entry : tasks.values()) {
            String key = entry.row().key();
            if (!known.contains(entry.id())) {
                (key == null || keys.add(key) ? fresh : keyTaken).add(entry);
            }
        }
        TaskTable table =
                new TaskTable(transaction, stores.get(0).transactions().now());
        table.insert(table.decode(fresh).stream()
                .map(task -> Transitions.imported(task, table.now()))
                .toList());
        return new Admitted(fresh.size(), keyTaken);
    }

    /** A task that has ended since an earlier import must not run again. One that has failed may yet be retried. */
    private Set<String> knownTasks(Snapshot store) {
        List<String> ids = List.copyOf(tasks.keySet());
        Set<String> known = store.find(ids).stream().map(Row::id).collect(Collectors.toCollection(HashSet::new));
        store.history().map(history -> history.find(ids)).orElse(List.of()).stream()
                .filter(ended -> ended.outcome() != Ended.Outcome.FAILED)
                .forEach(ended -> known.add(ended.id()));
        return known;
    }

    private Set<String> takenKeys(Snapshot store) {
        List<String> keys = tasks.values().stream()
                .map(entry -> entry.row().key())
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        return store.findByKeys(keys).stream().map(Row::key).collect(Collectors.toCollection(HashSet::new));
    }

    private void flushRecords() {
        StoreLedger first = stores.get(0);
        if (first.read(snapshot -> snapshot.history().isEmpty())) {
            if (leftOut.records == 0) {
                complaints.accept("records are left out: the adapter of " + first.name() + " lacks History");
            }
            leftOut.records += records.size();
        } else {
            List<String> ids = List.copyOf(records.keySet());
            Set<String> elsewhere = elsewhere(store -> recorded(store, ids));
            int count = first.write(transaction -> {
                Set<String> known = recorded(transaction, ids);
                List<Ended> fresh = records.values().stream()
                        .filter(ended -> !known.contains(ended.id()) && !elsewhere.contains(ended.id()))
                        .toList();
                transaction.history().orElseThrow().add(fresh);
                return fresh.size();
            });
            added.records += count;
            present.records += records.size() - count;
        }
        records.clear();
    }

    private static Set<String> recorded(Snapshot store, List<String> ids) {
        return store.history().map(history -> history.find(ids)).orElse(List.of()).stream()
                .map(Ended::id)
                .collect(Collectors.toSet());
    }

    /** Asks the other members of a composite. */
    private Set<String> elsewhere(Function<Snapshot, Set<String>> question) {
        Set<String> answers = new HashSet<>();
        stores.stream().skip(1).forEach(store -> answers.addAll(store.read(question)));
        return answers;
    }

    private void addPolicy(Item.Policy policy) {
        for (StoreLedger store : stores) {
            if (store.read(snapshot ->
                    snapshot.policies().isEmpty() || snapshot.queues().isEmpty())) {
                complaints.accept(
                        (policy.function().isEmpty() ? "the default policy" : "the policy of " + policy.function())
                                + " is left out: the adapter of " + store.name() + " lacks Policies or Queues");
                leftOut.policies++;
                return;
            }
        }
        boolean fresh = false;
        for (StoreLedger store : stores) {
            fresh |= store.write(transaction -> {
                Policies policies = transaction.policies().orElseThrow();
                policies.lockAll();
                if (!policies.lock(Set.of(policy.function())).isEmpty()) {
                    return false;
                }
                policies.put(policy.function(), policy.text());
                policies.setPace(policy.function(), policy.pace());
                return true;
            });
        }
        (fresh ? added : present).policies++;
    }

    private void addGroups(String function, List<GroupState> states) {
        long pauses = states.stream().filter(GroupState::paused).count();
        if (!stores.stream().allMatch(store -> store.transactions().isBuiltIn())) {
            if (pauses > 0) {
                complaints.accept(
                        "the paused groups of " + function + " are left out: a plug-in's store cannot keep them");
                leftOut.pauses += pauses;
            }
            return;
        }
        long fresh = 0;
        for (StoreLedger store : stores) {
            fresh = Math.max(
                    fresh, store.transactions().write(changes -> GroupMaintenance.restore(changes, function, states)));
        }
        added.pauses += fresh;
        present.pauses += pauses - fresh;
    }

    private void addPause(String function) {
        List<StoreLedger> running = stores.stream()
                .filter(store -> !store.paused().contains(function))
                .toList();
        running.forEach(store -> store.setPaused(function, true));
        (running.isEmpty() ? present : added).pauses++;
    }
}
