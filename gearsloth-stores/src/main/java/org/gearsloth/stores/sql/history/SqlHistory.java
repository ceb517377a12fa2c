package org.gearsloth.stores.sql.history;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History.Count;
import org.gearsloth.store.History.Retention;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.internal.FullHistory;
import org.gearsloth.store.internal.IdScan;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Inserts;
import org.gearsloth.stores.sql.Locks;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.SqlIdScan;
import org.gearsloth.stores.sql.history.HistoryLayout.Stub;

/** History as SQL. It keeps records, their tags and their counts in step. */
public final class SqlHistory implements FullHistory {
    private record Locked(Stub stub, int batch) {}

    static final String TABLE = "history";
    private static final int MAX_REPLACEMENTS = 100;

    private final Sql sql;
    private final Dialect dialect;
    private final Locks locks;
    private final HistoryTags tags;
    private final HistoryCounts counts;

    public SqlHistory(Sql sql, Dialect dialect, Locks locks) {
        this.locks = locks;
        this.sql = sql;
        this.dialect = dialect;
        tags = new HistoryTags(sql, dialect);
        counts = new HistoryCounts(sql, dialect);
    }

    /** See {@link IdScan.Source#scanRecords}. */
    public static IdScan scan(Sql sql, Dialect dialect, HistoryQuery query) {
        Clause conditions = Clause.of("");
        for (Ended.Outcome outcome : Ended.Outcome.values()) {
            if (!query.outcomes().contains(outcome)) {
                conditions = conditions.then(" AND outcome <> " + HistoryLayout.code(outcome));
            }
        }
        if (query.function().isPresent()) {
            conditions = conditions.then(" AND func = ?", query.function().get());
        }
        if (query.group().isPresent()) {
            conditions = conditions.then(" AND grp = ?", query.group().get());
        }
        return new SqlIdScan(
                sql,
                dialect,
                dialect.extras().historyById(),
                conditions,
                List.of("id", "func", "task_key", "errors", "task", "result"));
    }

    @Override
    public void add(List<Ended> records) {
        List<Stub> stubs = records.stream().map(Stub::of).toList();
        // An id is seldom taken, so the records are inserted without a look. The batch tells them from older ones.
        int batch = ThreadLocalRandom.current().nextInt();
        // Only a task with errors can have failed before. Removing its record first lets the inserts go in one pass.
        List<String> failedBefore =
                select("id", Stub.ids(stubs.stream().filter(Stub::hasErrors).toList()), "", row -> Sql.text(row, 1));
        if (!failedBefore.isEmpty()) {
            supersede(failedBefore, batch);
        }
        int ours = insertAbsent(records, stubs, batch);
        if (ours < records.size()) {
            replaceOthers(records, stubs, batch, ours);
        }
        tags.add(records, stubs);
        counts.added(stubs);
    }

    @Override
    public void setNotes(Map<String, String> notes) {
        if (!notes.isEmpty()) {
            locks.lockHistory();
        }
        notes.forEach((id, text) ->
                sql.update("UPDATE " + dialect.extras().historyById() + " SET notes = ? WHERE id = ?", text, id));
    }

    /** Writes the changes to the counts. A transaction does that last, since the rows of the counts are the last locks. */
    public void saveCounts() {
        counts.save();
    }

    @Override
    public List<Ended> find(List<String> ids) {
        return select(HistoryLayout.COLUMNS, ids, "", HistoryLayout::read);
    }

    @Override
    public List<Ended> list(HistoryQuery query, int limit) {
        saveCounts();
        return sql.patiently(() -> HistorySearch.list(sql, dialect, this, query, limit));
    }

    @Override
    public List<Count> counts(long from, long stepMillis) {
        saveCounts();
        return sql.patiently(() -> counts.counts(from, stepMillis));
    }

    @Override
    public void delete(List<String> ids) {
        remove(lock(ids).stream().map(Locked::stub).toList());
    }

    @Override
    public boolean needsPruning(Retention retention, long now) {
        saveCounts();
        HistoryCounts.Sum total = counts.total();
        return total.records() > retention.rows()
                || total.bytes() > retention.bytes()
                || total.oldest() < now - retention.ageMillis()
                || counts.hasStaleSpans(now)
                || dialect.extras().canShrink(sql);
    }

    @Override
    public void prune(Retention retention, long now, int limit) {
        // Two pruners at once would both remove the same excess.
        locks.lockHistory();
        saveCounts();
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
            supersede(ids, batch);
            ours += insertAbsent(records, stubs, batch);
        }
    }

    /** Removes the records of tasks that have ended anew. */
    private void supersede(List<String> ids, int batch) {
        List<Stub> old = lock(ids).stream()
                .filter(locked -> locked.batch() != batch)
                .map(Locked::stub)
                .toList();
        old.forEach(counts::superseded);
        remove(old);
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
        locks.lockHistory();
        return select(
                Stub.COLUMNS + ", func, outcome, batch",
                ids,
                dialect.forUpdate(),
                row -> new Locked(Stub.read(HistoryLayout.partition(row, 8), row), row.getInt(10)));
    }

    private void remove(List<Stub> stubs) {
        String start = dialect.extras().deleteHistoryById() + " WHERE id";
        Batch.chunks(
                Stub.ids(stubs),
                dialect,
                chunk -> Clause.among(start, chunk, dialect).update(sql));
        tags.remove(stubs);
        counts.removed(stubs);
    }

    private <T> List<T> select(String columns, List<String> ids, String ending, Sql.RowReader<T> reader) {
        String start = "SELECT " + columns + " FROM " + dialect.extras().historyById() + " WHERE id";
        List<T> rows = new ArrayList<>();
        Batch.chunks(
                ids,
                dialect,
                chunk -> rows.addAll(
                        Clause.among(start, chunk, dialect).then(ending).query(sql, reader)));
        return rows;
    }
}
