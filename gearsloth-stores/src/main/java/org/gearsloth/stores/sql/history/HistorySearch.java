package org.gearsloth.stores.sql.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.gearsloth.store.Ended;
import org.gearsloth.store.History;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.ExtraTables;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.history.HistoryCounts.Sum;
import org.gearsloth.stores.sql.history.HistoryLayout.Partition;

/**
 * Finds one page of candidates for a {@link HistoryQuery}, from indexes alone. It merges stretches of partitions and tags,
 * each read newest first and no further than the page's end so far.
 */
final class HistorySearch {
    private record Hit(long finished, String id) {}

    private static final Comparator<Hit> NEWEST_FIRST =
            Comparator.comparingLong(Hit::finished).thenComparing(Hit::id).reversed();
    private static final String BY_END = "finished DESC, id DESC";
    /** The least size of a page once candidates have turned out not to match. */
    private static final int WIDE_PAGE = 100;

    private final Sql sql;
    private final Dialect dialect;
    private final ExtraTables tables;
    private final HistoryQuery query;
    private final int limit;
    private final NavigableSet<Hit> page = new TreeSet<>(NEWEST_FIRST);

    private HistorySearch(Sql sql, Dialect dialect, HistoryQuery query, int limit) {
        this.sql = sql;
        this.dialect = dialect;
        tables = dialect.extras();
        this.query = query;
        this.limit = limit;
    }

    static List<Ended> list(Sql sql, Dialect dialect, History history, HistoryQuery query, int limit) {
        List<Ended> found = new ArrayList<>();
        HistoryQuery rest = query;
        for (int size = limit; found.size() < limit && !query.outcomes().isEmpty(); size = Math.max(size, WIDE_PAGE)) {
            NavigableSet<Hit> hits = new HistorySearch(sql, dialect, rest, size).candidates();
            history.find(hits.stream().map(Hit::id).toList()).stream()
                    // One that was replaced meanwhile belongs elsewhere in the list.
                    .filter(ended -> hits.contains(new Hit(ended.finishedAt(), ended.id())) && query.matches(ended))
                    .sorted(Ended.NEWEST_FIRST)
                    .limit(limit - found.size())
                    .forEach(found::add);
            if (hits.size() < size) {
                break;
            }
            rest = query.before(hits.last().finished(), hits.last().id());
        }
        return found;
    }

    private NavigableSet<Hit> candidates() {
        if (query.key().isPresent()) {
            readTag(HistoryTags.KEY, query.key().get());
        } else if (query.series().isPresent()) {
            readTag(HistoryTags.SERIES, query.series().get());
        } else if (query.group().isPresent()) {
            readTag(HistoryTags.GROUP, query.group().get());
        } else if (query.text().isPresent()) {
            search(query.text().get());
        } else {
            readPartitions(partitions(), partition -> true, "");
        }
        return page;
    }

    private void search(String text) {
        String folded = HistoryTags.fold(text);
        List<Map.Entry<Partition, Sum>> partitions = partitions();
        readPartitions(
                partitions, partition -> HistoryTags.fold(partition.function()).contains(folded), "");
        readFiltered(
                dialect.byId(tables.name(HistoryTags.TABLE)),
                BY_END,
                "kind = ? AND tag = ? AND " + dialect.contains("words"),
                HistoryTags.WORDS,
                "",
                folded.getBytes(UTF_8));
        // The index of ids is the least there is to scan, and its last hits are mostly the newest. If they fill a page,
        // only what ended later is left to read in order.
        if (HistoryTags.fitsAnId(text)
                && (page.size() == limit
                        || readFiltered(tables.historyById(), "id DESC", dialect.contains("id"), text) == limit)) {
            readPartitions(partitions, partition -> true, " AND " + dialect.contains("id"), text);
        }
    }

    /** Those that the query picks, the one with the newest record first. */
    private List<Map.Entry<Partition, Sum>> partitions() {
        return new HistoryCounts(sql, dialect)
                .partitions().entrySet().stream()
                        .filter(partition -> partition.getValue().records() > 0
                                && partition.getValue().oldest() <= query.latest()
                                && query.outcomes().contains(partition.getKey().outcome())
                                && query.function()
                                        .map(partition.getKey().function()::equals)
                                        .orElse(true))
                        .sorted(Map.Entry.comparingByValue(
                                Comparator.comparingLong(Sum::newest).reversed()))
                        .toList();
    }

    private void readPartitions(
            List<Map.Entry<Partition, Sum>> partitions,
            Predicate<Partition> wanted,
            String condition,
            Object... bound) {
        for (Map.Entry<Partition, Sum> entry : partitions) {
            Partition partition = entry.getKey();
            if (entry.getValue().newest() >= earliest() && wanted.test(partition)) {
                List<Object> values =
                        new ArrayList<>(List.of(partition.function(), HistoryLayout.code(partition.outcome())));
                Collections.addAll(values, bound);
                read(
                        dialect.byId(tables.name(SqlHistory.TABLE)),
                        BY_END,
                        "func = ? AND outcome = ?" + condition,
                        values);
            }
        }
    }

    private void readTag(int kind, String tag) {
        readFiltered(dialect.byId(tables.name(HistoryTags.TABLE)), BY_END, "kind = ? AND tag = ?", kind, tag);
    }

    /** Reads a stretch that has records of any function and outcome. */
    private int readFiltered(String table, String order, String condition, Object... bound) {
        StringBuilder where = new StringBuilder(condition);
        List<Object> values = new ArrayList<>(List.of(bound));
        query.function().ifPresent(function -> {
            where.append(" AND func = ?");
            values.add(function);
        });
        if (query.outcomes().size() < Ended.Outcome.values().length) {
            where.append(" AND outcome IN (")
                    .append(Batch.repeat("?", query.outcomes().size()))
                    .append(')');
            query.outcomes().forEach(outcome -> values.add(HistoryLayout.code(outcome)));
        }
        return read(table, order, where.toString(), values);
    }

    /** Offers the first rows of a stretch to the page, and returns how many there were. */
    private int read(String table, String order, String condition, List<Object> values) {
        Collections.addAll(values, earliest(), query.latest());
        query.beforeId().ifPresent(id -> Collections.addAll(values, query.latest(), id));
        values.add(limit);
        List<Hit> hits = sql.query(
                "SELECT finished, id FROM " + table + " WHERE " + condition + " AND finished >= ? AND finished <= ?"
                        + (query.beforeId().isPresent() ? " AND (finished < ? OR id < ?)" : "")
                        + " ORDER BY " + order + " LIMIT ?",
                row -> new Hit(row.getLong(1), Sql.text(row, 2)),
                values.toArray());
        page.addAll(hits);
        while (page.size() > limit) {
            page.pollLast();
        }
        return hits.size();
    }

    private long earliest() {
        return page.size() < limit ? query.earliest() : page.last().finished();
    }
}
