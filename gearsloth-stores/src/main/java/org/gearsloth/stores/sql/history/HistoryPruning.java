package org.gearsloth.stores.sql.history;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.gearsloth.store.History.Retention;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.history.HistoryCounts.Sum;
import org.gearsloth.stores.sql.history.HistoryLayout.Partition;
import org.gearsloth.stores.sql.history.HistoryLayout.Stub;

/** One round of pruning: first what is too old, then the oldest records of whichever function has most. */
final class HistoryPruning {
    /** What a function holds, in rows or in bytes. */
    private record Share(List<Partition> partitions, long amount) {}

    private static final Comparator<Stub> OLDEST_FIRST =
            Comparator.comparingLong(Stub::finished).thenComparing(Stub::id);
    /** A visit to a partition costs about as much as removing this many records. */
    private static final int VISIT_COST = 10;
    /** Among equals, one function gives this fraction of its share at a time, which saves a visit to each. */
    private static final int BITE = 8;

    /**
     * A partition is read from its oldest time, which is made exact once it lags this far. Beside a transaction that
     * stays open, a server would otherwise read past every record that has been pruned since.
     */
    private static final long MOST_LAG_MILLIS = 5000;

    private final Sql sql;
    private final Dialect dialect;
    private final HistoryCounts counts;
    private final Map<Partition, Sum> partitions = new HashMap<>();
    private final Set<Partition> toSettle = new LinkedHashSet<>();
    private final int limit;
    private int budget;

    HistoryPruning(Sql sql, Dialect dialect, int limit) {
        this.sql = sql;
        this.dialect = dialect;
        this.limit = limit;
        counts = new HistoryCounts(sql, dialect);
        budget = limit;
    }

    void run(Retention retention, long now) {
        partitions.putAll(counts.partitions());
        removeOlderThan(now - retention.ageMillis());
        level(Sum::records, stub -> 1, retention.rows());
        level(Sum::bytes, Stub::size, retention.bytes());
        counts.dropStaleSpans(now, limit);
        counts.saveAsPruner();
        // Last, since an ejector waits for its slot from here to the commit.
        toSettle.forEach(counts::settle);
        counts.saveAsPruner();
        if (dialect.extras().canShrink(sql)) {
            dialect.extras().shrink(sql);
        }
    }

    private void removeOlderThan(long time) {
        for (Partition partition : List.copyOf(partitions.keySet())) {
            if (budget > 0 && sum(partition).oldest() < time) {
                List<Stub> old = lockOldest(partition, time - 1, budget);
                if (old.size() < budget) {
                    toSettle.add(partition);
                }
                remove(old);
            }
        }
    }

    private void level(ToLongFunction<Sum> amount, ToLongFunction<Stub> weight, long most) {
        long excess = partitions.values().stream().mapToLong(amount).sum() - most;
        if (excess <= 0) {
            return;
        }
        PriorityQueue<Share> shares =
                new PriorityQueue<>(Comparator.comparingLong(Share::amount).reversed());
        partitions.keySet().stream()
                .collect(Collectors.groupingBy(Partition::function))
                .values()
                .forEach(own -> shares.add(new Share(own, total(own, amount))));
        while (excess > 0 && budget > 0 && !shares.isEmpty()) {
            Share largest = shares.remove();
            long lead =
                    largest.amount() - (shares.isEmpty() ? 0 : shares.element().amount());
            long wanted = Math.min(excess, Math.max(1, Math.max(lead, largest.amount() / BITE)));
            long average = Math.max(1, largest.amount() / Math.max(1, total(largest.partitions(), Sum::records)));
            List<Stub> oldest = lockOldest(largest.partitions(), (int) Math.min(budget, (wanted - 1) / average + 1));
            if (oldest.isEmpty()) {
                // Others have locked them, or someone has deleted them by hand. No smaller function pays for that.
                largest.partitions().forEach(counts::recount);
                return;
            }
            long taken = 0;
            int count = 0;
            while (count < oldest.size() && taken < wanted) {
                taken += weight.applyAsLong(oldest.get(count++));
            }
            remove(oldest.subList(0, count));
            excess -= taken;
            shares.add(new Share(largest.partitions(), largest.amount() - taken));
        }
    }

    /** The fullest partition comes first, so that of the others only what is older than its records is read. */
    private List<Stub> lockOldest(List<Partition> own, int count) {
        List<Stub> oldest = new ArrayList<>();
        for (Partition partition : own.stream()
                .sorted(Comparator.comparingLong(each -> -sum(each).records()))
                .toList()) {
            long latest = oldest.size() < count
                    ? Long.MAX_VALUE
                    : oldest.get(count - 1).finished();
            if (sum(partition).oldest() <= latest) {
                oldest.addAll(lockOldest(partition, latest, count));
                oldest.sort(OLDEST_FIRST);
            }
        }
        return oldest.subList(0, Math.min(count, oldest.size()));
    }

    private List<Stub> lockOldest(Partition partition, long latest, int count) {
        return sql.query(
                "SELECT " + Stub.COLUMNS + " FROM "
                        + dialect.byId(dialect.extras().name(SqlHistory.TABLE))
                        + " WHERE func = ? AND outcome = ? AND finished >= ? AND finished <= ?"
                        + " ORDER BY finished, id LIMIT ?"
                        + dialect.skipLocked(),
                row -> Stub.read(partition, row),
                partition.function(),
                HistoryLayout.code(partition.outcome()),
                sum(partition).oldest(),
                latest,
                count);
    }

    /** The records are the oldest of their partitions, in order. */
    private void remove(List<Stub> stubs) {
        Map<Partition, List<Stub>> byPartition =
                stubs.stream().collect(Collectors.groupingBy(Stub::partition, LinkedHashMap::new, Collectors.toList()));
        byPartition.forEach((partition, own) -> {
            Stub last = own.get(own.size() - 1);
            if (last.finished() - sum(partition).oldest() > MOST_LAG_MILLIS) {
                toSettle.add(partition);
            }
            if (dialect.skipLocked().isEmpty()) {
                delete(own, Clause.of("(finished < ? OR id <= ?)", last.finished(), last.id()));
            } else {
                // Among ours there may be records that were locked, or have arrived since.
                Batch.chunks(own, dialect, chunk -> delete(chunk, Clause.among("id", Stub.ids(chunk), dialect)));
            }
            long bytes = own.stream().mapToLong(Stub::size).sum();
            partitions.merge(partition, new Sum(-own.size(), -bytes, Long.MAX_VALUE, Long.MIN_VALUE), Sum::plus);
        });
        new HistoryTags(sql, dialect).remove(stubs);
        counts.removed(stubs);
        budget -= Math.max(VISIT_COST, stubs.size());
    }

    /** Deletes along the partition, which costs less than a look-up for each id. */
    private void delete(List<Stub> stretch, Clause condition) {
        Stub first = stretch.get(0);
        Clause.of(
                        dialect.deleteById(dialect.extras().name(SqlHistory.TABLE))
                                + " WHERE func = ? AND outcome = ? AND finished >= ? AND finished <= ? AND ",
                        first.partition().function(),
                        HistoryLayout.code(first.partition().outcome()),
                        first.finished(),
                        stretch.get(stretch.size() - 1).finished())
                .then(condition)
                .update(sql);
    }

    private long total(List<Partition> own, ToLongFunction<Sum> amount) {
        return own.stream().map(this::sum).mapToLong(amount).sum();
    }

    private Sum sum(Partition partition) {
        return requireNonNull(partitions.get(partition));
    }
}
