package org.gearsloth.stores.sql.tasks;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.Lanes.Span;

/** Finds out which lanes have rows. Each answer costs a look-up for each lane, however many rows the lanes hold. */
record Index(Sql sql, Dialect dialect, String table) {
    /** The index of the tasks. */
    Index(Sql sql, Dialect dialect) {
        this(sql, dialect, dialect.tasksByDue());
    }
    /** A lane that has rows, and their earliest due time. */
    record Front(String lane, long due) {
        static Front read(ResultSet row) throws SQLException {
            return new Front(Sql.text(row, 1), row.getLong(2));
        }
    }

    /** The first lanes of a span, in order. */
    List<Front> fronts(Span span, int limit) {
        return sql.query(dialect.fronts(table), Front::read, span.from(), span.to(), limit);
    }

    List<Front> fronts(Span span) {
        return fronts(span, Integer.MAX_VALUE);
    }

    /** Those of some lanes that have rows, in any order. */
    List<Front> fronts(Collection<String> lanes) {
        return first("lane, due", lanes, Front::read);
    }

    /** Some columns of the first row of each of some lanes, in any order. */
    <T> List<T> first(String columns, Collection<String> lanes, Sql.RowReader<T> reader) {
        return Clause.queryAll(
                sql, dialect, lanes.stream().map(lane -> first(columns, lane)).toList(), reader);
    }

    /** Asks for the first row of the timeline from a time on. */
    Clause next(String columns, long from) {
        // With a range, MariaDB reads on past the lane's end, through every deleted row that it has not purged.
        return from == Long.MIN_VALUE
                ? first(columns, Lanes.TIMELINE)
                : Clause.of(
                        "SELECT " + columns + " FROM " + table + " WHERE lane = ? AND due >= ? ORDER BY due LIMIT 1",
                        Lanes.TIMELINE,
                        from);
    }

    Clause first(String columns, String lane) {
        return Clause.of("SELECT " + columns + " FROM " + table + " WHERE lane = ? ORDER BY due LIMIT 1", lane);
    }

    /** A column of the row that follows so many others in a span. This one does read the rows before it. */
    Optional<String> at(String column, Span span, int offset) {
        return sql
                .query(
                        "SELECT " + column + " FROM " + table
                                + " WHERE lane >= ? AND lane < ? ORDER BY lane LIMIT 1 OFFSET ?",
                        row -> Sql.text(row, 1),
                        span.from(),
                        span.to(),
                        offset)
                .stream()
                .findFirst();
    }

    List<String> functionsWithHeldRows() {
        List<String> functions = new ArrayList<>();
        for (Optional<String> next = at("func", Lanes.HELD, 0); next.isPresent(); ) {
            functions.add(next.get());
            next = at("func", new Span(Lanes.held(next.get()).to(), Lanes.HELD.to()), 0);
        }
        return functions;
    }
}
