package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Collectors;

/** A piece of SQL, and the values of its marks. */
public record Clause(String text, List<Object> values) {
    public static Clause of(String text, Object... values) {
        return new Clause(text, Arrays.asList(values));
    }

    /** {@code start} ends with a column, which must have one of some texts. */
    public static Clause among(String start, List<String> texts, Dialect dialect) {
        List<Object> values = new ArrayList<>();
        return new Clause(start + dialect.among(texts, values), values);
    }

    public Clause then(Clause more) {
        List<Object> all = new ArrayList<>(values);
        all.addAll(more.values);
        return new Clause(text + more.text, all);
    }

    public Clause then(String more, Object... moreValues) {
        return then(of(more, moreValues));
    }

    public int update(Sql sql) {
        return sql.update(text, values.toArray());
    }

    public <T> List<T> query(Sql sql, Sql.RowReader<T> reader) {
        return sql.query(text, reader, values.toArray());
    }

    /** Runs queries with the same columns, in as few statements as the dialect likes. Their rows come in any order. */
    public static <T> List<T> queryAll(Sql sql, Dialect dialect, List<Clause> queries, Sql.RowReader<T> reader) {
        List<T> rows = new ArrayList<>();
        int size = dialect.queriesPerStatement();
        for (int from = 0; from < queries.size(); from += size) {
            rows.addAll(union(queries.subList(from, Math.min(queries.size(), from + size)))
                    .query(sql, reader));
        }
        return rows;
    }

    static Clause union(List<Clause> queries) {
        return queries.size() == 1
                ? queries.get(0)
                : new Clause(
                        queries.stream().map(Clause::text).collect(Collectors.joining(") UNION ALL (", "(", ")")),
                        queries.stream().flatMap(query -> query.values.stream()).toList());
    }
}
