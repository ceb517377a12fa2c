package org.gearsloth.store.internal.sql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;

/** Answers a {@link Query} from the index, one lane at a time, so that it reads rows in order and stops early. */
final class Search {
    private record Hit(long due, String id) {}

    private final Sql sql;
    private final Dialect dialect;
    private final Query query;
    private final StringBuilder where = new StringBuilder(" WHERE lane = ? AND due >= ? AND due <= ?");
    private final List<Object> values = new ArrayList<>();

    Search(Sql sql, Dialect dialect, Query query) {
        this.sql = sql;
        this.dialect = dialect;
        this.query = query;
        Collections.addAll(values, Layout.ACTIVE, query.earliest(), query.latest());
        if (!query.afterId().isEmpty()) {
            require("(due > ? OR id > ?)", query.earliest(), query.afterId());
        }
        if (query.states().contains(State.SCHEDULED) != query.states().contains(State.RUNNING)) {
            require(
                    "state <> ?",
                    Layout.code(query.states().contains(State.RUNNING) ? State.SCHEDULED : State.RUNNING));
        }
        query.function().ifPresent(function -> require("func = ?", function));
        query.text()
                .ifPresent(text -> require(
                        "(INSTR(id, ?) OR INSTR(func, ?) OR INSTR(task_key, ?) OR INSTR(last_error, ?))",
                        text,
                        text,
                        text,
                        text));
    }

    /** The ids of the first rows, in order. */
    List<String> ids(int limit) {
        List<Hit> hits = new ArrayList<>();
        for (String lane : lanes()) {
            values.set(0, lane);
            hits.addAll(sql.query(
                    "SELECT due, id FROM " + dialect.tasksByDue() + where + " ORDER BY due, id LIMIT ?",
                    row -> new Hit(row.getLong(1), Sql.text(row, 2)),
                    Stream.concat(values.stream(), Stream.of(limit)).toArray()));
            hits.sort(Comparator.comparingLong(Hit::due).thenComparing(Hit::id));
            hits.subList(Math.min(limit, hits.size()), hits.size()).clear();
        }
        return hits.stream().map(Hit::id).toList();
    }

    List<Tally> tally() {
        List<Tally> parts = new ArrayList<>();
        for (String lane : lanes()) {
            values.set(0, lane);
            parts.addAll(sql.query(
                    "SELECT func, state, COUNT(*), MIN(due) FROM " + dialect.tasksByDue() + where
                            + " GROUP BY func, state",
                    row -> new Tally(Sql.text(row, 1), Layout.state(row.getInt(2)), row.getLong(3), row.getLong(4)),
                    values.toArray()));
        }
        return Tally.sum(parts.stream());
    }

    /** Hops from lane to lane, which costs one look-up each however many rows they hold. */
    static List<String> parkedFunctions(Sql sql, Dialect dialect) {
        List<String> functions = new ArrayList<>();
        for (String last = Layout.PARKED; ; ) {
            List<String> next = sql.query(
                    "SELECT lane FROM " + dialect.tasksByDue() + " WHERE lane > ? AND lane < ? ORDER BY lane LIMIT 1",
                    row -> Sql.text(row, 1),
                    last,
                    Layout.AFTER_PARKED);
            if (next.isEmpty()) {
                return functions;
            }
            last = next.get(0);
            functions.add(last.substring(Layout.PARKED.length()));
        }
    }

    private List<String> lanes() {
        boolean live = query.states().stream().anyMatch(State::isLive);
        List<String> lanes = new ArrayList<>();
        if (!query.parked().orElse(false)) {
            if (live) {
                lanes.add(Layout.ACTIVE);
            }
            if (query.states().contains(State.DISABLED)) {
                lanes.add(Layout.DISABLED);
            }
            if (query.states().contains(State.STAGED)) {
                lanes.add(Layout.STAGED);
            }
        }
        if (live && query.parked().orElse(true)) {
            query.function()
                    .map(List::of)
                    .orElseGet(() -> parkedFunctions(sql, dialect))
                    .forEach(function -> lanes.add(Layout.PARKED + function));
        }
        return lanes;
    }

    private void require(String condition, Object... bound) {
        where.append(" AND ").append(condition);
        Collections.addAll(values, bound);
    }
}
