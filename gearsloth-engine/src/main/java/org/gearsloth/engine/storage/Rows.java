package org.gearsloth.engine.storage;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Transaction;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.time.Dates;

/** Conversions between rows, tasks and the names that requests use. */
public final class Rows {
    private Rows() {}

    public static Row of(String id, TaskFields task, long firstDue, Progress progress) {
        byte[] json = task.json().bytes();
        return new Row(id, task.functionName(), task.options().key(), firstDue, json.length, json, progress);
    }

    /** Keeps something that should have been a task, with the reason that it is none. */
    public static Row unreadable(String id, byte[] text, long due, String reason) {
        return new Row(
                id,
                "",
                null,
                due,
                text.length,
                text,
                Progress.scheduled(due, 0).withState(State.DISABLED).withLastError(reason));
    }

    /** A row that can be stored beside another with its key. */
    public static Row withoutKey(Transaction store, Row row) {
        return new Row(row.id(), row.function(), null, row.firstDue(), row.size(), task(store, row), row.progress());
    }

    public static Optional<Entry> find(Snapshot store, TaskRef task) {
        Queues queues = PlainQueues.of(store);
        List<Entry> entries = task instanceof TaskRef.ByKey byKey
                ? queues.findByKeys(List.of(byKey.key()))
                : queues.find(idOf(store, task).stream().toList());
        return entries.stream().filter(entry -> !Entries.isHidden(entry)).findFirst();
    }

    public static Optional<String> idOf(Snapshot store, TaskRef task) {
        if (task instanceof TaskRef.ById byId) {
            return Optional.of(byId.id());
        }
        return task instanceof TaskRef.Legacy legacy
                ? store.upgradedId(legacy.number())
                : find(store, task).map(Entry::id);
    }

    /** A locked row's task. */
    public static byte[] task(Transaction store, Row row) {
        return store.task(row).orElseGet(() -> new byte[0]);
    }

    public static Map<String, Row> byId(List<Row> rows) {
        Map<String, Row> map = new HashMap<>();
        rows.forEach(row -> map.put(row.id(), row));
        return map;
    }

    public static List<String> ids(List<Row> rows) {
        return rows.stream().map(Row::id).toList();
    }

    /** A time that lies some way ahead, but not past the last that can be printed. */
    public static long later(long now, long millis) {
        return Math.min(now + millis, Dates.MAX_MILLIS);
    }
}
