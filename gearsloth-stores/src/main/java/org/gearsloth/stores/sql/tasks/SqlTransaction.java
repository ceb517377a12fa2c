package org.gearsloth.stores.sql.tasks;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Tally;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.Transaction.InboxRow;
import org.gearsloth.store.internal.IdScan;
import org.gearsloth.store.internal.InboxIds;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.LockOrder;
import org.gearsloth.stores.sql.Locks;
import org.gearsloth.stores.sql.Meta;
import org.gearsloth.stores.sql.Size;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.SqlIdScan;
import org.gearsloth.stores.sql.history.SqlHistory;
import org.jspecify.annotations.Nullable;

/** The store's operations as SQL. Whoever makes it begins and ends the transaction. */
public final class SqlTransaction implements Transaction, InboxIds, IdScan.Source {
    private static final int MAX_IDS = 10_000;

    private final Sql sql;
    private final Dialect dialect;
    private final Writes writes;
    private final Lookup lookup;
    private final Rows rows;
    private final Locks locks;
    private final SqlQueues queues;
    private final SqlPolicies policies;
    private @Nullable SqlHistory history;

    private SqlTransaction(Sql sql, Dialect dialect, @Nullable LockOrder order) {
        this.sql = sql;
        this.dialect = dialect;
        writes = new Writes(sql, dialect);
        lookup = new Lookup(sql, dialect);
        rows = new Rows(sql, dialect, lookup, order);
        locks = new Locks(sql, dialect, order);
        policies = new SqlPolicies(sql, dialect, locks);
        queues = new SqlQueues(sql, dialect, rows, writes, lookup, locks, new SqlGroups(sql, dialect, policies));
    }

    /** Only reads, and takes no lock. */
    public static Snapshot snapshot(Sql sql, Dialect dialect) {
        return new SqlTransaction(sql, dialect, null);
    }

    /**
     * Runs work within the caller's transaction. If it throws {@link LockOrder.Taken}, the caller rolls back and calls
     * again with the same order, and the locks that the work asked for are then taken first.
     */
    public static <T> T run(Sql sql, Dialect dialect, LockOrder order, Function<Transaction, T> work) {
        // A database with one writer at a time has no row locks to order.
        SqlTransaction transaction =
                new SqlTransaction(sql, dialect, dialect.forUpdate().isEmpty() ? null : order);
        order.begin().forEach((rank, names) -> {
            if (rank == LockOrder.Rank.TASKS) {
                transaction.rows.existing(names, " ORDER BY id" + dialect.forUpdate());
                order.holds(rank);
            } else {
                transaction.locks.lockFirst(rank, names);
            }
        });
        T result = work.apply(transaction);
        if (transaction.history != null) {
            transaction.history.saveCounts();
        }
        return result;
    }

    @Override
    public Optional<Queues> queues() {
        return Optional.of(queues);
    }

    @Override
    public List<Row> find(List<String> ids) {
        return withoutMarks(rows.find(ids));
    }

    @Override
    public List<Row> findByKeys(List<String> keys) {
        return withoutMarks(rows.findByKeys(keys));
    }

    @Override
    public List<Row> list(Query query, int limit) {
        return withoutMarks(queues.list(query, Set.of(Place.values()), limit));
    }

    @Override
    public IdScan scanTasks(Query query, @Nullable String group) {
        Clause conditions = Search.filter(dialect, query);
        return new SqlIdScan(
                sql,
                dialect,
                dialect.tasksById(),
                group == null ? conditions : conditions.then(" AND task_group = ?", group),
                List.of("id", "func", "task_key", "last_error", "task", "large_task"));
    }

    @Override
    public IdScan scanRecords(HistoryQuery query) {
        return SqlHistory.scan(sql, dialect, query);
    }

    @Override
    public List<Tally> tally(Query query) {
        return sql.patiently(new Search(sql, dialect, query)::tally);
    }

    @Override
    public <T> T atOneMoment(Supplier<T> calls) {
        return sql.atOneMoment(still -> calls.get());
    }

    @Override
    public List<String> parkedFunctions() {
        Index index = new Index(sql, dialect);
        return Stream.concat(
                        index.fronts(Lanes.WAITING).stream().map(front -> Lanes.function(front.lane())),
                        index.functionsWithHeldRows().stream())
                .distinct()
                .toList();
    }

    @Override
    public Optional<byte[]> task(Row row) {
        if (row.task() != null) {
            return Optional.of(row.task());
        }
        return sql
                .query(
                        "SELECT large_task FROM " + dialect.tasks() + " WHERE id = ?",
                        result -> Sql.bytes(result, 1),
                        row.id())
                .stream()
                .findFirst();
    }

    @Override
    public List<String> idsStartingWith(String prefix) {
        return sql.query(
                "SELECT id FROM " + dialect.tasksById() + " WHERE id >= ? AND id < ? LIMIT ?",
                row -> Sql.text(row, 1),
                prefix,
                prefix + '\u007f',
                MAX_IDS);
    }

    @Override
    public List<String> idsAfter(String after, int limit) {
        return sql.query(
                "SELECT id FROM " + dialect.tasksById() + " WHERE id > ? ORDER BY id LIMIT ?",
                row -> Sql.text(row, 1),
                after,
                limit);
    }

    @Override
    public OptionalLong nextDue(long from) {
        List<Long> next = new Index(sql, dialect).next("due", from).query(sql, row -> row.getLong(1));
        return next.isEmpty() ? OptionalLong.empty() : OptionalLong.of(next.get(0));
    }

    @Override
    public List<Row> lockDue(@Nullable String parkedFunction, long now, int limit) {
        String lane = parkedFunction == null ? Lanes.TIMELINE : Lanes.waiting(parkedFunction, Priority.NORMAL);
        return withoutMarks(rows.lockAsRead(Rows.Wanted.of(lane, Clause.of(" AND due <= ?", now), limit)));
    }

    @Override
    public void insert(List<Row> added) {
        queues.insert(withMarks(added));
    }

    @Override
    public void update(List<Row> changed) {
        writes.update(withMarks(changed), false);
    }

    @Override
    public void delete(List<String> ids) {
        if (rows.hadKey(ids)) {
            locks.lockKeys();
        }
        writes.delete(ids);
        lookup.deleted(ids);
    }

    @Override
    public Set<String> paused() {
        return Set.copyOf(sql.query("SELECT func FROM " + dialect.paused(), row -> Sql.text(row, 1)));
    }

    @Override
    public void setPaused(String function, boolean paused) {
        sql.update(
                paused
                        ? dialect.insertIfAbsent(dialect.paused() + " (func) VALUES (?)")
                        : "DELETE FROM " + dialect.paused() + " WHERE func = ?",
                function);
    }

    @Override
    public boolean hasInboxRows() {
        return !sql.query("SELECT 1 FROM gearsloth_inbox LIMIT 1", row -> true).isEmpty();
    }

    @Override
    public Optional<InboxIds.Range> inboxIds() {
        // SQLite reads the whole table if one SELECT asks for both.
        return sql.query(
                        "SELECT (SELECT MIN(id) FROM gearsloth_inbox), (SELECT MAX(id) FROM gearsloth_inbox)",
                        row -> Optional.ofNullable(
                                row.getObject(1) == null ? null : new InboxIds.Range(row.getLong(1), row.getLong(2))))
                .get(0);
    }

    @Override
    public List<InboxRow> takeInbox(int limit, int maxBytes) {
        String task = dialect.inboxBytes();
        List<Long> ids = new ArrayList<>();
        long bytes = 0;
        for (Size size : sql.query(
                "SELECT id, LENGTH(" + task + ") FROM gearsloth_inbox ORDER BY id LIMIT ?" + dialect.skipLocked(),
                Size::read,
                limit)) {
            bytes += size.bytes();
            if (!ids.isEmpty() && bytes > maxBytes) {
                break;
            }
            ids.add(size.id());
        }
        List<InboxRow> taken = new ArrayList<>();
        Batch.chunks(ids, dialect, chunk -> {
            String where = " WHERE id IN (" + Batch.repeat("?", chunk.size()) + ")";
            taken.addAll(sql.query(
                    "SELECT " + Size.startIfOversized(task, maxBytes) + ", LENGTH(" + task + ") FROM gearsloth_inbox"
                            + where + " ORDER BY id",
                    row -> new InboxRow(Sql.bytes(row, 1), row.getLong(2)),
                    chunk.toArray()));
            sql.update(dialect.deleteById("gearsloth_inbox") + where, chunk.toArray());
        });
        return taken;
    }

    @Override
    public Optional<String> upgradedId(long number) {
        return new Meta(sql, dialect).get(Meta.LEGACY_PREFIX).map(prefix -> prefix + number);
    }

    @Override
    public Optional<History> history() {
        if (history == null) {
            history = new SqlHistory(sql, dialect, locks);
        }
        return Optional.of(history);
    }

    @Override
    public Optional<Policies> policies() {
        return Optional.of(policies);
    }

    private static List<Row> withoutMarks(List<Entry> entries) {
        return entries.stream().map(Entry::row).toList();
    }

    private static List<Entry> withMarks(List<Row> plain) {
        return plain.stream().map(row -> new Entry(row, Marks.of(row))).toList();
    }
}
