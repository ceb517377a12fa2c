package org.gearsloth.admin.internal.query;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.storage.TaskTable;

/**
 * The stored tasks that a filter picked at one time, by id. A change to many tasks goes by it, so that it touches what
 * was counted, and nothing that has come to match since.
 */
public final class Selection {
    /** Up to so many tasks are read from the index. Past that, a scan costs little more, and needs less memory. */
    static final int MAX_FROM_INDEX = 20_000;

    private static final int MAX_PASSES = 3;

    private final Filter filter;
    private final Map<StoreLedger, IdBatches> ids;
    private final List<String> down;

    private Selection(Filter filter, Map<StoreLedger, IdBatches> ids, List<String> down) {
        this.filter = filter;
        this.ids = ids;
        this.down = down;
    }

    /** {@code progress} hears now and then how many tasks have been found so far. */
    public static Selection take(Databases databases, Filter filter, long now, LongConsumer progress) {
        Map<StoreLedger, IdBatches> ids = new HashMap<>();
        List<String> down = databases
                .gather(store -> {
                    long earlier = count(ids);
                    ids.put(store, select(store, filter, now, found -> progress.accept(earlier + found)));
                    return List.of();
                })
                .down();
        return new Selection(filter, ids, down);
    }

    public Filter filter() {
        return filter;
    }

    public long size() {
        return count(ids);
    }

    /** The databases that could not be read, and of which nothing is selected. */
    public List<String> down() {
        return down;
    }

    /** Gives one database's ids to a visitor, the older tasks first. */
    public void forEachBatch(StoreLedger store, Consumer<List<String>> visitor) {
        ids.getOrDefault(store, new IdBatches()).forEachBackwards(visitor);
    }

    private static long count(Map<StoreLedger, IdBatches> ids) {
        return ids.values().stream().mapToLong(IdBatches::size).sum();
    }

    private static IdBatches select(StoreLedger store, Filter filter, long now, LongConsumer progress) {
        IdBatches selected = new IdBatches();
        NavigableSet<String> few = new TreeSet<>();
        if (readIndex(new Finder(store, filter, now), few)) {
            few.descendingSet().forEach(selected::add);
            return selected;
        }
        new Scan(store, filter, Scan.Tables.TASKS, now).forEach(hit -> {
            selected.add(Scan.idOf(hit));
            if (selected.size() % TaskTable.BATCH_ROWS == 0) {
                progress.accept(selected.size());
            }
        });
        return selected;
    }

    /**
     * Returns false if there are too many rows. A runner moves tasks in the index meanwhile, some of them to a place
     * that has been passed, so the index is read again until it shows nothing new.
     */
    private static boolean readIndex(Finder finder, Set<String> found) {
        int known = -1;
        for (int pass = 0; pass < MAX_PASSES && found.size() > known; pass++) {
            known = found.size();
            Page.Cursor place = Page.Cursor.START;
            for (int rows = 0; place != null; rows += TaskTable.BATCH_ROWS) {
                if (rows > MAX_FROM_INDEX) {
                    return false;
                }
                Finder.Batch batch = finder.inOrder(place, TaskTable.BATCH_ROWS);
                batch.hits().forEach(hit -> found.add(hit.task().id()));
                place = batch.reached();
            }
        }
        return true;
    }
}
