package org.gearsloth.admin.internal.query;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StepIds;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.WorkflowProgress;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.RecordCodec;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.TaskRef;
import org.jspecify.annotations.Nullable;

/** Finds all the steps of a workflow, at any depth, through the index of ids. */
public final class WorkflowSteps {
    /** A record may have 190 KB. */
    private static final int RECORDS_AT_ONCE = 200;

    private WorkflowSteps() {}

    /** Returns what the ids of a workflow's stored steps start with: its own prefix, and each nested workflow's. */
    public static NavigableSet<String> prefixes(Databases databases, String id) {
        return new TreeSet<>(databases.gather(store -> walk(store, id, null)).items());
    }

    /** Returns the places of the records of a workflow's steps that a filter picks, newest first. */
    public static Databases.Gathered<Page.Cursor> records(Databases databases, String id, Filter filter) {
        Databases.Gathered<Page.Cursor> found = databases.gather(store -> {
            List<Page.Cursor> places = new ArrayList<>();
            walk(store, id, record -> {
                if (filter.matches(record)) {
                    places.add(new Page.Cursor(record.finishedAt(), record.id()));
                }
            });
            return places;
        });
        return new Databases.Gathered<>(
                found.items().stream().sorted(Comparator.reverseOrder()).toList(), found.down());
    }

    /** Reads a page of what {@link #records} has found. */
    public static HistoryPage page(
            Databases databases, Databases.Gathered<Page.Cursor> found, Page.@Nullable Cursor start, int limit) {
        List<Page.Cursor> all = found.items();
        int from = start == null ? 0 : Collections.binarySearch(all, start, Comparator.reverseOrder()) + 1;
        int to = Math.min(all.size(), from + limit);
        List<String> ids = all.subList(from, to).stream().map(Page.Cursor::id).toList();
        List<Ended> records = databases
                .gather(store -> store.transactions().read(tasks -> tasks.records(ids)))
                .items();
        return new HistoryPage(
                records.stream()
                        .sorted(Ended.NEWEST_FIRST)
                        .map(Status.Past::new)
                        .toList(),
                to < all.size() ? all.get(to - 1) : null,
                found.down());
    }

    /** Returns the prefixes. It reads the history only for a caller that wants the records. */
    private static Set<String> walk(StoreLedger store, String id, @Nullable Consumer<Ended> records) {
        Set<String> prefixes = new HashSet<>();
        Deque<WorkflowProgress> unread = new ArrayDeque<>();
        Consumer<@Nullable WorkflowProgress> found = workflow -> {
            if (workflow != null && prefixes.add(workflow.ids().prefix())) {
                unread.add(workflow);
            }
        };
        found.accept(StepTree.progressOf(
                store.status(List.of(new TaskRef.ById(id)), Workers.UNKNOWN).get(0)));
        while (!unread.isEmpty()) {
            StepIds ids = unread.element().ids();
            WorkflowProgress.Stage stage = unread.remove().stage();
            forEachStored(
                    store, ids.prefix(), step -> found.accept(step.relations().workflow()));
            if (records != null) {
                forEachRecord(store, ids, stage.first() + stage.size(), record -> {
                    records.accept(record);
                    found.accept(RecordCodec.relations(record).workflow());
                });
            }
        }
        return prefixes;
    }

    private static void forEachStored(StoreLedger store, String prefix, Consumer<StoredTask> visitor) {
        for (String last = prefix; ; ) {

            List<String> ids = store.listing().idsAfter(last, prefix, TaskTable.BATCH_ROWS);
            store.listing().find(ids).forEach(visitor);
            if (ids.size() < TaskTable.BATCH_ROWS) {
                return;
            }
            last = ids.get(ids.size() - 1);
        }
    }

    /** A step that was retried has a record under each of its ids, and each names the next. */
    private static void forEachRecord(StoreLedger store, StepIds ids, int steps, Consumer<Ended> visitor) {
        for (int from = 0; from < steps; from += RECORDS_AT_ONCE) {
            List<String> wanted = IntStream.range(from, Math.min(steps, from + RECORDS_AT_ONCE))
                    .mapToObj(ids::step)
                    .toList();
            Set<String> seen = new HashSet<>(wanted);
            while (!wanted.isEmpty()) {
                List<String> round = wanted;
                List<Ended> records = store.transactions().read(tasks -> tasks.records(round));
                records.forEach(visitor);
                wanted = records.stream()
                        .map(RecordCodec::continuedAs)
                        .filter(next -> next != null && next.startsWith(ids.prefix()) && seen.add(next))
                        .toList();
            }
        }
    }
}
