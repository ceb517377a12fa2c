package org.gearsloth.admin.internal.transfer;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.GroupState;

/**
 * Reads all that some databases hold, in short reads that hold no daemon up. Tasks come by id, so each that is there
 * throughout comes once. Records come after them, so a task that ends meanwhile is in one part or in both.
 */
public final class Exporter {
    /** An adapter may read every row for each page of ids. */
    static final int IDS_PER_PAGE = 10_000;

    private static final int PAGE = TaskTable.BATCH_ROWS;

    private final List<StoreLedger> stores;
    private final Consumer<Item> out;
    private final Consumer<Totals> progress;
    private final Totals totals = new Totals();

    private final WorkflowRows workflowRows;
    private final long beganAt;

    public Exporter(List<StoreLedger> stores, Consumer<Item> out, Consumer<Totals> progress) {
        beganAt = stores.get(0).transactions().now();
        workflowRows = new WorkflowRows(beganAt);
        this.stores = stores;
        this.out = out;
        this.progress = progress;
    }

    public Totals run() {
        // Each member of a composite has them all.
        Map<String, Item.Policy> policies = new TreeMap<>();
        Set<String> paused = new TreeSet<>();
        for (StoreLedger store : stores) {
            policies(store).forEach(policy -> policies.putIfAbsent(policy.function(), policy));
            paused.addAll(store.paused());
        }
        out.accept(new Item.Start());
        policies.values().forEach(out);
        paused.forEach(function -> out.accept(new Item.Pause(function)));
        totals.policies = policies.size();
        totals.pauses = paused.size();
        groups(stores.get(0));
        stores.forEach(this::tasks);
        stores.forEach(this::records);
        out.accept(new Item.End());
        return totals;
    }

    private static List<Item.Policy> policies(StoreLedger store) {
        Map<String, String> texts =
                store.read(snapshot -> snapshot.policies().map(Policies::all).orElse(Map.of()));
        Map<String, Long> paces = texts.isEmpty() ? Map.of() : paces(store, texts.keySet());
        return texts.entrySet().stream()
                .map(text -> new Item.Policy(text.getKey(), text.getValue(), paces.getOrDefault(text.getKey(), 0L)))
                .toList();
    }

    /** Reading them takes a lock, which a read-only copy refuses. Without its pace, a rate only starts afresh. */
    private static Map<String, Long> paces(StoreLedger store, Set<String> functions) {
        try {
            return store.write(
                    transaction -> transaction.policies().orElseThrow().lock(functions));
        } catch (StoreException e) {
            return Map.of();
        }
    }

    /** A group's turn is not kept, since it follows from the tasks. Every member of a composite has the same pauses. */
    private void groups(StoreLedger store) {
        for (GroupState last = null; ; ) {
            GroupState after = last;
            List<GroupState> page =
                    store.transactions().read(tasks -> tasks.groups().page(after, PAGE));
            page.stream()
                    .filter(state -> state.paused() || state.holder() != null || state.pace() != 0)
                    .forEach(state -> out.accept(new Item.Group(state)));
            totals.pauses += page.stream().filter(GroupState::paused).count();
            if (page.size() < PAGE) {
                return;
            }
            last = page.get(PAGE - 1);
        }
    }

    private void tasks(StoreLedger store) {
        for (String last = ""; ; ) {
            String after = last;
            List<String> ids = store.read(snapshot -> snapshot.idsAfter(after, IDS_PER_PAGE));
            for (int from = 0; from < ids.size(); from += PAGE) {
                List<String> page = ids.subList(from, Math.min(ids.size(), from + PAGE));
                store.transactions().read(tasks -> tasks.queues().find(page)).stream()
                        .sorted(Comparator.comparing(Entry::id))
                        .forEach(entry -> task(store, entry));
                progress.accept(totals);
            }
            if (ids.size() < IDS_PER_PAGE) {
                return;
            }
            last = ids.get(ids.size() - 1);
        }
    }

    private void task(StoreLedger store, Entry entry) {
        StoredTask task = TaskCodec.decode(entry, beganAt);
        if (!workflowRows.belongs(task)) {
            return;
        }
        WorkflowProgress workflow = task.relations().workflow();
        if (workflow != null) {
            store.transactions()
                    .read(tasks -> tasks.store().atOneMoment(() -> withSavedRows(tasks, entry.id(), workflow.ids())))
                    .forEach(row -> {
                        write(row);
                        workflowRows.written(TaskCodec.decode(row, beganAt), entry.id());
                    });
        } else if (entry.row().task() != null) {
            write(entry);
        } else {
            store.read(snapshot -> whole(snapshot, entry)).ifPresent(this::write);
        }
    }

    /**
     * A workflow can start a missing step again, but cannot do without the results and added steps that it has saved.
     * Those come and go as it runs, so they are read together with it.
     */
    private static List<Entry> withSavedRows(TaskTable tasks, String workflow, StepIds steps) {
        List<String> ids = new ArrayList<>(List.of(workflow));
        tasks.idsWithPrefix(steps.prefix()).stream().filter(steps::isOfSavedRow).forEach(ids::add);
        return tasks.queues().find(ids).stream()
                .sorted(Comparator.comparing(Entry::id))
                .flatMap(entry -> whole(tasks.store(), entry).stream())
                .toList();
    }

    /** A large task is fetched by itself, and may have ended by then. */
    private static Optional<Entry> whole(Snapshot snapshot, Entry entry) {
        Row row = entry.row();
        return Optional.ofNullable(row.task())
                .or(() -> snapshot.task(row))
                .map(task -> new Entry(
                        new Row(row.id(), row.function(), row.key(), row.firstDue(), task.length, task, row.progress()),
                        entry.marks()));
    }

    private void write(Entry entry) {
        out.accept(new Item.Task(entry));
        totals.tasks++;
    }

    private void records(StoreLedger store) {
        for (HistoryQuery rest = HistoryQuery.all(); ; ) {
            List<Ended> page = store.history(rest, PAGE);
            page.forEach(ended -> out.accept(new Item.Past(ended)));
            totals.records += page.size();
            progress.accept(totals);
            if (page.size() < PAGE) {
                return;
            }
            Ended last = page.get(PAGE - 1);
            rest = rest.before(last.finishedAt(), last.id());
        }
    }
}
