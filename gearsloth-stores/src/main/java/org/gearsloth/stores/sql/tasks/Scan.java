package org.gearsloth.stores.sql.tasks;

import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** Looks for what no index has by reading the table once, which is several times quicker than by way of the index. */
record Scan(
        Sql sql,
        Dialect dialect,
        Query query,
        @Nullable String text,
        @Nullable String group) {
    private record Hit(long due, String id) {}

    /** The first rows, in order. Fewer than {@code limit} means that there are no more, even while runners work. */
    List<Row> rows(int limit, Function<List<String>, List<Row>> byIds) {
        List<Row> found = new ArrayList<>();
        for (Query rest = query; found.size() < limit; ) {
            // Some to spare, since another pass for a row that has ended meanwhile would cost as much as this one.
            int wanted = 2 * (limit - found.size());
            List<Hit> hits = hits(rest, wanted);
            byIds.apply(hits.stream().map(Hit::id).toList()).stream()
                    .filter(rest::matches)
                    .filter(row -> hits.contains(new Hit(row.progress().due(), row.id())))
                    .forEach(found::add);
            if (hits.size() < wanted) {
                break;
            }
            rest = query.after(hits.get(wanted - 1).due(), hits.get(wanted - 1).id());
        }
        return found.stream().sorted(Row.BY_DUE).limit(limit).toList();
    }

    private List<Hit> hits(Query rest, int limit) {
        // The sums keep a planner that takes no hints away from the index.
        Clause select = Clause.of(
                        "SELECT due, id FROM " + dialect.tasksUnordered()
                                + " WHERE due + 0 >= ? AND due + 0 <= ? AND (due > ? OR id > ?)",
                        rest.earliest(),
                        rest.latest(),
                        rest.earliest(),
                        rest.afterId())
                .then(Search.filter(dialect, rest));
        if (group != null) {
            select = select.then(" AND task_group = ?", group);
        }
        if (text != null) {
            String any = Stream.of("id", "func", "task_key", "last_error")
                    .map(dialect::mayContain)
                    .collect(joining(" OR ", " AND (", ")"));
            select = select.then(any, text, text, text, text);
        }
        return select.then(" ORDER BY due, id LIMIT ?", limit)
                .query(sql, row -> new Hit(row.getLong(1), Sql.text(row, 2)));
    }
}
