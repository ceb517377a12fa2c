package org.gearsloth.admin.internal.query;

import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.jspecify.annotations.Nullable;

/** Finds the records that a filter picks in one database. */
public record RecordFinder(StoreLedger store, Filter filter) {
    /** A record may have 190 KB. */
    private static final int RECORDS_AT_ONCE = 200;

    /** So many records are read in order. If too few of them are hits, the history is scanned instead. */
    private static final int TRIAL_RECORDS = 1000;

    /** Returns the first records after a place, newest first. */
    List<Ended> first(Page.@Nullable Cursor start, int limit) {
        HistoryQuery all = filter.records();
        HistoryQuery query = start == null || start.due() > all.latest() ? all : all.before(start.due(), start.id());
        if (!filter.readsRecords()) {
            return store.history(query, limit);
        }
        List<Ended> hits = new ArrayList<>();
        HistoryQuery rest = query;
        for (int read = 0; hits.size() < limit; read += RECORDS_AT_ONCE) {
            // A key has an index, and few records.
            if (read >= TRIAL_RECORDS && hits.size() < read / 20 && filter.key() == null) {
                return scan(query, limit);
            }
            List<Ended> page = store.history(rest, RECORDS_AT_ONCE);
            page.stream().filter(filter::matches).limit(limit - hits.size()).forEach(hits::add);
            if (page.size() < RECORDS_AT_ONCE) {
                break;
            }
            Ended last = page.get(RECORDS_AT_ONCE - 1);
            rest = query.before(last.finishedAt(), last.id());
        }
        return hits;
    }

    /** Gives the ids of all the records to a visitor, which may remove them. */
    public void forEachBatch(Consumer<List<String>> visitor) {
        if (filter.readsRecords()) {
            IdBatches ids = new IdBatches();
            scan().forEach(hit -> ids.add(Scan.idOf(hit)));
            ids.forEachBackwards(visitor);
            return;
        }
        List<Ended> records = first(null, RECORDS_AT_ONCE);
        while (!records.isEmpty()) {
            visitor.accept(records.stream().map(Ended::id).toList());
            Ended last = records.get(records.size() - 1);
            records = first(new Page.Cursor(last.finishedAt(), last.id()), RECORDS_AT_ONCE);
        }
    }

    private List<Ended> scan(HistoryQuery query, int limit) {
        NavigableSet<Ended> first = new TreeSet<>(Ended.NEWEST_FIRST);
        scan().forEach(hit -> {
            if (hit instanceof Status.Past past
                    && query.matches(past.ended())
                    && first.add(past.ended())
                    && first.size() > limit) {
                first.pollLast();
            }
        });
        return List.copyOf(first);
    }

    /** A record does not change with time. */
    private Scan scan() {
        return new Scan(store, filter, Scan.Tables.HISTORY, 0);
    }
}
