package org.gearsloth.stores.sql.history;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiConsumer;
import org.gearsloth.store.History;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Inserts;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.history.HistoryLayout.Partition;
import org.gearsloth.stores.sql.history.HistoryLayout.Stub;

/**
 * Running sums, so that nothing has to count records: what each partition holds, and how many records it got in each span
 * of five minutes. A sum is spread over slots, and each thread adds to one slot, so ejectors seldom wait for each other.
 */
final class HistoryCounts {
    /** No record is older than {@code oldest} or newer than {@code newest}, but those two may be gone. */
    record Sum(long records, long bytes, long oldest, long newest) {
        static final Sum NONE = new Sum(0, 0, Long.MAX_VALUE, Long.MIN_VALUE);

        Sum plus(Sum other) {
            return new Sum(
                    records + other.records,
                    bytes + other.bytes,
                    Math.min(oldest, other.oldest),
                    Math.max(newest, other.newest));
        }

        private static Sum read(ResultSet row) throws SQLException {
            return new Sum(row.getLong(1), row.getLong(2), row.getLong(3), row.getLong(4));
        }
    }

    private record Key(long span, Partition partition) {}

    private record Slot(int number, Sum sum) {}

    private static final String TABLE = "history_counts";
    /** The span of the rows that say what is kept. */
    private static final long KEPT = -1;

    private static final int PRUNER_SLOT = 0;
    private static final int SLOTS = 32;
    private static final AtomicInteger NEXT_SLOT =
            new AtomicInteger(ThreadLocalRandom.current().nextInt(SLOTS));
    private static final ThreadLocal<Integer> SLOT =
            ThreadLocal.withInitial(() -> 1 + Math.floorMod(NEXT_SLOT.getAndIncrement(), SLOTS));
    /** Writers that share a slot lock its rows in this order, so they cannot deadlock. */
    private static final Comparator<Key> ORDER = Comparator.comparingLong(Key::span)
            .thenComparing(key -> key.partition().function())
            .thenComparing(key -> key.partition().outcome());

    private static final String SUMS = "SELECT SUM(records), SUM(bytes), MIN(oldest), MAX(newest)";
    private static final String OF_PARTITION = " WHERE span = " + KEPT + " AND func = ? AND outcome = ?";

    private final Sql sql;
    private final Dialect dialect;
    private final String table;
    private final Map<Key, Sum> changes = new HashMap<>();

    HistoryCounts(Sql sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
        table = dialect.extras().name(TABLE);
    }

    void added(List<Stub> stubs) {
        forEachRun(stubs, (first, sum) -> {
            change(KEPT, first.partition(), sum);
            change(span(first.finished()), first.partition(), new Sum(sum.records(), 0, 0, 0));
        });
    }

    void removed(List<Stub> stubs) {
        forEachRun(
                stubs,
                (first, sum) -> change(
                        KEPT,
                        first.partition(),
                        new Sum(-sum.records(), -sum.bytes(), Long.MAX_VALUE, Long.MIN_VALUE)));
    }

    /** The task has ended anew, so its earlier end no longer counts. */
    void superseded(Stub stub) {
        change(span(stub.finished()), stub.partition(), new Sum(-1, 0, 0, 0));
    }

    /** Writes the changes that were noted. A database without row locks has one writer, and needs one slot. */
    void save() {
        save(dialect.forUpdate().isEmpty() ? PRUNER_SLOT : SLOT.get());
    }

    void saveAsPruner() {
        save(PRUNER_SLOT);
    }

    Sum total() {
        return sql.query(SUMS + " FROM " + table + " WHERE span = ? GROUP BY span", Sum::read, KEPT).stream()
                .reduce(Sum.NONE, Sum::plus);
    }

    Map<Partition, Sum> partitions() {
        Map<Partition, Sum> partitions = new HashMap<>();
        sql.query(
                        SUMS + ", func, outcome FROM " + table + " WHERE span = ? GROUP BY func, outcome",
                        row -> Map.entry(HistoryLayout.partition(row, 5), Sum.read(row)),
                        KEPT)
                .forEach(entry -> partitions.put(entry.getKey(), entry.getValue()));
        return partitions;
    }

    /** Moves a partition's slots into the pruner's, which makes its oldest time exact. An empty partition leaves no row. */
    void settle(Partition partition) {
        String function = partition.function();
        int outcome = HistoryLayout.code(partition.outcome());
        Sum sum = Sum.NONE;
        for (Slot slot : sql.query(
                "SELECT records, bytes, oldest, newest, slot FROM " + dialect.byId(table) + OF_PARTITION
                        + dialect.skipLocked(),
                row -> new Slot(row.getInt(5), Sum.read(row)),
                function,
                outcome)) {
            sum = sum.plus(slot.sum());
            sql.update(dialect.deleteById(table) + OF_PARTITION + " AND slot = ?", function, outcome, slot.number());
        }
        // Only now: each record that those slots have counted is committed.
        List<Long> first = sql.query(
                "SELECT finished FROM " + dialect.byId(dialect.extras().name(SqlHistory.TABLE))
                        + " WHERE func = ? AND outcome = ? AND finished >= ? ORDER BY finished LIMIT 1",
                row -> row.getLong(1),
                function,
                outcome,
                sum.oldest());
        if (!first.isEmpty() || sum.records() != 0 || sum.bytes() != 0) {
            long oldest = first.isEmpty() ? Long.MAX_VALUE : first.get(0);
            change(KEPT, partition, new Sum(sum.records(), sum.bytes(), oldest, sum.newest()));
        }
    }

    /** Mends the sums of a partition whose records someone has deleted by hand. One statement sees both at one moment. */
    void recount(Partition partition) {
        saveAsPruner();
        int outcome = HistoryLayout.code(partition.outcome());
        sql
                .query(
                        "SELECT -SUM(records), -SUM(bytes) FROM " + table + OF_PARTITION
                                + " AND NOT EXISTS (SELECT 1 FROM "
                                + dialect.byId(dialect.extras().name(SqlHistory.TABLE))
                                + " WHERE func = ? AND outcome = ?)",
                        row -> new Sum(row.getLong(1), row.getLong(2), Long.MAX_VALUE, Long.MIN_VALUE),
                        partition.function(),
                        outcome,
                        partition.function(),
                        outcome)
                .stream()
                .filter(sum -> !sum.equals(Sum.NONE))
                .forEach(sum -> change(KEPT, partition, sum));
    }

    List<History.Count> counts(long from, long step) {
        long start = span(from);
        return sql.query(
                "SELECT func, outcome, span - (span - ?) % ?, SUM(records) FROM " + table
                        + " WHERE span >= ? GROUP BY 1, 2, 3 HAVING SUM(records) > 0",
                row -> new History.Count(
                        Sql.text(row, 1), HistoryLayout.outcome(row.getInt(2)), row.getLong(3), row.getLong(4)),
                start,
                step,
                start);
    }

    boolean hasStaleSpans(long now) {
        return !staleSpans(now, 1).isEmpty();
    }

    /** Removes about {@code limit} rows at most, but always a whole span. */
    void dropStaleSpans(long now, int limit) {
        List<Long> spans = staleSpans(now, limit);
        if (!spans.isEmpty()) {
            sql.update(dialect.deleteById(table) + " WHERE span >= 0 AND span <= ?", spans.get(spans.size() - 1));
        }
    }

    private List<Long> staleSpans(long now, int limit) {
        return sql.query(
                "SELECT span FROM " + table + " WHERE span >= 0 AND span < ? ORDER BY span LIMIT ?",
                row -> row.getLong(1),
                span(now - History.COUNTED_MILLIS),
                limit);
    }

    /** Sums up neighbours that have the same partition and time, as those of one commit mostly have. */
    private static void forEachRun(List<Stub> stubs, BiConsumer<Stub, Sum> visitor) {
        for (int from = 0, to; from < stubs.size(); from = to) {
            Stub first = stubs.get(from);
            long bytes = 0;
            for (to = from; to < stubs.size() && stubs.get(to).endedWith(first); to++) {
                bytes += stubs.get(to).size();
            }
            visitor.accept(first, new Sum(to - from, bytes, first.finished(), first.finished()));
        }
    }

    private static long span(long time) {
        return Math.max(0, time - time % History.COUNT_STEP_MILLIS);
    }

    private void change(long span, Partition partition, Sum change) {
        changes.merge(new Key(span, partition), change, Sum::plus);
    }

    private void save(int slot) {
        if (changes.isEmpty()) {
            return;
        }
        Inserts inserts = new Inserts(
                sql,
                dialect,
                "span, func, outcome, slot, records, bytes, oldest, newest",
                rows -> "INSERT INTO " + table + rows + dialect.extras().onDuplicate("span, func, outcome, slot")
                        + String.join(
                                ", ",
                                adding("records"),
                                adding("bytes"),
                                keeping("oldest", "<"),
                                keeping("newest", ">")));
        changes.entrySet().stream().sorted(Map.Entry.comparingByKey(ORDER)).forEach(change -> {
            Partition partition = change.getKey().partition();
            Sum sum = change.getValue();
            inserts.add(
                    change.getKey().span(),
                    partition.function(),
                    HistoryLayout.code(partition.outcome()),
                    slot,
                    sum.records(),
                    sum.bytes(),
                    sum.oldest(),
                    sum.newest());
        });
        inserts.flush();
        changes.clear();
    }

    private String adding(String column) {
        return column + " = " + table + "." + column + " + " + dialect.extras().incoming(column);
    }

    private String keeping(String column, String comparison) {
        String old = table + "." + column;
        String incoming = dialect.extras().incoming(column);
        return column + " = CASE WHEN " + old + comparison + incoming + " THEN " + old + " ELSE " + incoming + " END";
    }
}
