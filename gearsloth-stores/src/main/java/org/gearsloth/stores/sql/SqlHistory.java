package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.sql.HistoryLayout.Stub;

/** History as SQL. It keeps records, their tags and their counts in step. */
final class SqlHistory implements History {
    private record Locked(Stub stub, int batch) {}

    static final String TABLE = "history";
    private static final int MAX_REPLACEMENTS = 100;

    private final Sql sql;
    private final Dialect dialect;
    private final HistoryTags tags;
    private final HistoryCounts counts;

    SqlHistory(Sql sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
        tags = new HistoryTags(sql, dialect);
        counts = new HistoryCounts(sql, dialect);
    }

    @Override
    public void add(List<Ended> records) {
        List<Stub> stubs = records.stream().map(Stub::of).toList();
        // An id is seldom taken, so we do not look first. The batch tells our rows from those that were there.
        int batch = ThreadLocalRandom.current().nextInt();
        int ours = insertAbsent(records, stubs, batch);
        if (ours < records.size()) {
            replaceOthers(records, stubs, batch, ours);
        }
        tags.add(records, stubs);
        counts.added(stubs);
        counts.save();
    }

    @Override
    public List<Ended> find(List<String> ids) {
        return select(HistoryLayout.COLUMNS, ids, "", HistoryLayout::read);
    }

    @Override
    public List<Ended> list(HistoryQuery query, int limit) {
        return sql.patiently(() -> HistorySearch.list(sql, dialect, this, query, limit));
    }

    @Override
    public List<Count> counts(long from, long stepMillis) {
        return sql.patiently(() -> counts.counts(from, stepMillis));
    }

    @Override
    public void delete(List<String> ids) {
        remove(lock(ids).stream().map(Locked::stub).toList());
        counts.save();
    }

    @Override
    public boolean needsPruning(Retention retention, long now) {
        HistoryCounts.Sum total = counts.total();
        return total.records() > retention.rows()
                || total.bytes() > retention.bytes()
                || total.oldest() < now - retention.ageMillis()
                || counts.hasStaleSpans(now)
                || dialect.extras().canShrink(sql);
    }

    @Override
    public void prune(Retention retention, long now, int limit) {
        new HistoryPruning(sql, dialect, limit).run(retention, now);
    }

    /** PostgreSQL does not lock a row that an insert passes over, so another may replace it before we do. */
    private void replaceOthers(List<Ended> records, List<Stub> stubs, int batch, int inserted) {
        List<String> ids = records.stream().map(Ended::id).distinct().toList();
        for (int ours = inserted, tries = 0; ours < ids.size(); tries++) {
            if (tries == MAX_REPLACEMENTS) {
                // An old record has our batch's number by chance, and the next try draws another.
                throw new StoreException(StoreException.Kind.UNAVAILABLE, "A record could not be replaced", null);
            }
            List<Stub> old = lock(ids).stream()
                    .filter(locked -> locked.batch() != batch)
                    .map(Locked::stub)
                    .toList();
            old.forEach(counts::superseded);
            remove(old);
            ours += insertAbsent(records, stubs, batch);
        }
    }

    private int insertAbsent(List<Ended> records, List<Stub> stubs, int batch) {
        Inserts inserts = new Inserts(
                sql,
                dialect,
                HistoryLayout.COLUMNS + ", size, batch",
                rows -> dialect.insertIfAbsent(dialect.extras().name(TABLE) + rows));
        for (int i = 0; i < records.size(); i++) {
            inserts.add(HistoryLayout.values(records.get(i), stubs.get(i).size(), batch));
        }
        return inserts.flush();
    }

    private List<Locked> lock(List<String> ids) {
        return select(
                Stub.COLUMNS + ", func, outcome, batch",
                ids,
                dialect.forUpdate(),
                row -> new Locked(Stub.read(HistoryLayout.shelf(row, 8), row), row.getInt(10)));
    }

    private void remove(List<Stub> stubs) {
        String start = dialect.extras().deleteHistoryById() + " WHERE id";
        Writes.chunks(
                Stub.ids(stubs),
                dialect,
                chunk -> Clause.among(start, chunk, dialect).update(sql));
        tags.remove(stubs);
        counts.removed(stubs);
    }

    private <T> List<T> select(String columns, List<String> ids, String ending, Sql.RowReader<T> reader) {
        String start = "SELECT " + columns + " FROM " + dialect.extras().historyById() + " WHERE id";
        List<T> rows = new ArrayList<>();
        Writes.chunks(
                ids,
                dialect,
                chunk -> rows.addAll(
                        Clause.among(start, chunk, dialect).then(ending).query(sql, reader)));
        return rows;
    }
}
