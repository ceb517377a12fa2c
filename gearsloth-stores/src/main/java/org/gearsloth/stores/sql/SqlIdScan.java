package org.gearsloth.stores.sql;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.store.internal.IdScan;

/**
 * Scans one table.
 *
 * @param table with a hint to read it by id
 * @param conditions what else a row must meet, each starting with AND
 * @param columns those that may hold a text
 */
public record SqlIdScan(Sql sql, Dialect dialect, String table, Clause conditions, List<String> columns)
        implements IdScan {
    @Override
    public String sliceStart(String before, int rows) {
        return sql
                .query(
                        "SELECT id FROM " + table + " WHERE id < ? ORDER BY id DESC LIMIT 1 OFFSET ?",
                        row -> Sql.text(row, 1),
                        before,
                        rows - 1)
                .stream()
                .findFirst()
                .orElse("");
    }

    @Override
    public List<String> ids(String from, String before, List<String> texts) {
        Clause select = Clause.of("SELECT id FROM " + table + " WHERE id >= ? AND id < ?", from, before)
                .then(conditions)
                .then(containingAny(texts));
        return sql.patiently(() -> select.query(sql, row -> Sql.text(row, 1)));
    }

    private Clause containingAny(List<String> texts) {
        List<String> tests = new ArrayList<>();
        List<Object> values = new ArrayList<>();
        for (String column : columns) {
            for (String text : texts) {
                tests.add(dialect.mayContain(column));
                values.add(text);
            }
        }
        return new Clause(tests.isEmpty() ? "" : " AND (" + String.join(" OR ", tests) + ")", values);
    }
}
