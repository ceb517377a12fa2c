package org.gearsloth.admin.internal.transfer;

import static java.util.stream.Collectors.groupingBy;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.lifecycle.Transitions;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.engine.workflow.Workflows;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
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
    private final SettingsImporter settings;

    /** The ids of the running workflows, which must not go on before their steps and records are there. */
    private final List<String> workflows = new ArrayList<>();

    /** Whether every task in the store has come with this import, or after it began. */
    private final boolean beganEmpty;

    private boolean refusedWorkflows;
    private long bytes;

    /** {@code complaints} gets a sentence on what is left out. */
    public Importer(List<StoreLedger> stores, Consumer<String> complaints) {
        this.stores = stores;
        this.complaints = complaints;
        beganEmpty = stores.stream()
                .allMatch(
                        store -> store.read(snapshot -> snapshot.idsAfter("", 1).isEmpty()));
        settings = new SettingsImporter(stores, complaints, added, present, leftOut);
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
            addTask(task.entry());
        } else if (item instanceof Item.Past past) {
            Ended ended = past.ended();
            byte[] result = ended.result();
            present.records += records.putIfAbsent(ended.id(), ended) == null ? 0 : 1;
            bytes += ended.task().length + ended.errors().length() + (result == null ? 0 : result.length);
        } else if (item instanceof Item.Policy policy) {
            settings.addPolicy(policy);
        } else if (item instanceof Item.Pause pause) {
            settings.addPause(pause.function());
        } else if (item instanceof Item.Group group) {
            groups.add(group.state());
        }
        if (tasks.size() + records.size() + groups.size() >= TaskTable.BATCH_ROWS || bytes >= TaskTable.BATCH_BYTES) {
            storeBatch();
        }
    }

    /** Stores what is left, and then lets the imported workflows go on. */
    public void flush() {
        storeBatch();
        for (List<String> batch : TaskTable.batches(workflows)) {
            stores.get(0).transactions().write(changes -> {
                Workflows.checkSoon(changes, batch);
                return true;
            });
        }
        workflows.clear();
    }

    private void addTask(Entry entry) {
        StoredTask task = TaskCodec.decode(entry, 0);
        if (isPartOfWorkflow(task) && !stores.get(0).transactions().isBuiltIn()) {
            if (!refusedWorkflows) {
                complaints.accept("workflows that have started are left out, with their steps. "
                        + Workflows.NEEDS_BUILT_IN_STORE);
            }
            refusedWorkflows = true;
            leftOut.tasks++;
            return;
        }
        if (task.state() instanceof TaskState.RunningSteps) {
            workflows.add(task.id());
        }
        present.tasks += tasks.putIfAbsent(entry.id(), entry) == null ? 0 : 1;
        bytes += entry.row().size() + entry.marks().notes().length();
    }

    private static boolean isPartOfWorkflow(StoredTask task) {
        return task.relations().workflow() != null
                || task.relations().owner() instanceof Relations.OfWorkflow
                || task.state() instanceof TaskState.SavedResult;
    }

    /** Tasks go first, as in an export: one that ended while it was exported is there with its record. */
    private void storeBatch() {
        groups.stream().collect(groupingBy(GroupState::function)).forEach(settings::addGroups);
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
        Set<String> keys = elsewhere(store -> keyHolders(store).keySet());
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
        Map<String, String> holders = keyHolders(transaction);
        Set<String> known = knownTasks(transaction);
        known.addAll(idsElsewhere);
        Map<String, Entry> fresh = new LinkedHashMap<>();
        List<Entry> keyTaken = new ArrayList<>();
        List<String> outdated = new ArrayList<>();
        for (Entry entry : tasks.values()) {
            if (known.contains(entry.id())) {
                continue;
            }
            String key = entry.row().key();
            String holder = key == null ? null : holders.get(key);
            // In the export of a store in use, a key may have passed from a task that has ended to a later one.
            boolean takesOver = holder != null && beganEmpty && holder.compareTo(entry.id()) < 0;
            if (keysElsewhere.contains(key) || (holder != null && !takesOver)) {
                keyTaken.add(entry);
                continue;
            }
            if (holder != null && fresh.remove(holder) == null) {
                outdated.add(holder);
            }
            if (key != null) {
                holders.put(key, entry.id());
            }
            fresh.put(entry.id(), entry);
        }
        if (!outdated.isEmpty()) {
            transaction.delete(outdated);
        }
        TaskTable table =
                new TaskTable(transaction, stores.get(0).transactions().now());
        table.insert(table.decode(List.copyOf(fresh.values())).stream()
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

    /** The ids of the stored tasks that have the batch's keys, by key. */
    private Map<String, String> keyHolders(Snapshot store) {
        List<String> keys = tasks.values().stream()
                .map(entry -> entry.row().key())
                .filter(Objects::nonNull)
                .distinct()
                .toList();
        Map<String, String> holders = new HashMap<>();
        store.findByKeys(keys).forEach(row -> holders.put(row.key(), row.id()));
        return holders;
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
}
