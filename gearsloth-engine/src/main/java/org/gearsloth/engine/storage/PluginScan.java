package org.gearsloth.engine.storage;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.internal.IdScan;
import org.jspecify.annotations.Nullable;

/** Scans a plug-in's store. It cannot list its rows by id, so all of them are one slice. */
record PluginScan(Snapshot store) implements IdScan.Source {
    /** A record may have 190 KB. */
    private static final int RECORDS_AT_ONCE = 200;

    /** {@code reader} gives each id of the table to its argument. */
    private record WholeTable(Consumer<Consumer<String>> reader) implements IdScan {
        @Override
        public String sliceStart(String before, int rows) {
            return "";
        }

        @Override
        public List<String> ids(String from, String before, List<String> texts) {
            List<String> ids = new ArrayList<>();
            reader.accept(ids::add);
            ids.removeIf(id -> id.compareTo(from) < 0 || id.compareTo(before) >= 0);
            return ids;
        }
    }

    @Override
    public IdScan scanTasks(Query query, @Nullable String group) {
        return new WholeTable(found -> {
            List<Row> page = store.search(query, null, group, TaskTable.BATCH_ROWS);
            while (!page.isEmpty()) {
                page.forEach(row -> found.accept(row.id()));
                Row last = page.get(page.size() - 1);
                page = store.search(query.after(last.progress().due(), last.id()), null, group, TaskTable.BATCH_ROWS);
            }
        });
    }

    @Override
    public IdScan scanRecords(HistoryQuery query) {
        return new WholeTable(found -> store.history().ifPresent(history -> {
            List<Ended> page = history.list(query, RECORDS_AT_ONCE);
            while (!page.isEmpty()) {
                page.forEach(record -> found.accept(record.id()));
                Ended last = page.get(page.size() - 1);
                page = history.list(query.before(last.finishedAt(), last.id()), RECORDS_AT_ONCE);
            }
        }));
    }
}
