package org.gearsloth.stores.sql;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.gearsloth.store.Policies;
import org.jspecify.annotations.Nullable;

/** Policies as SQL: a row for each function, and one with the version, which every change locks first. */
final class SqlPolicies implements Policies {
    private final Sql sql;
    private final Dialect dialect;
    private final ExtraTables tables;
    private final String policies;
    private final String version;

    SqlPolicies(Sql sql, Dialect dialect) {
        this.sql = sql;
        this.dialect = dialect;
        tables = dialect.extras();
        policies = tables.name("policies");
        version = tables.name("policies_version");
    }

    @Override
    public long version() {
        return sql.query("SELECT version FROM " + version, row -> row.getLong(1)).stream()
                .findFirst()
                .orElse(0L);
    }

    @Override
    public Map<String, String> all() {
        return sql
                .query("SELECT func, policy FROM " + policies, row -> Map.entry(Sql.text(row, 1), Sql.text(row, 2)))
                .stream()
                .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @Override
    public void lockAll() {
        raiseVersion(0);
    }

    @Override
    public void put(String function, @Nullable String text) {
        raiseVersion(1);
        if (text == null) {
            sql.update("DELETE FROM " + policies + " WHERE func = ?", function);
        } else {
            sql.update(
                    "INSERT INTO " + policies + " (func, pace, policy) VALUES (?, 0, ?)" + tables.onDuplicate("func")
                            + "policy = " + tables.incoming("policy"),
                    function,
                    text);
        }
    }

    @Override
    public Map<String, Long> lock(Set<String> functions) {
        Map<String, Long> paces = new HashMap<>();
        // In order, so that two runners do not deadlock.
        Writes.chunks(
                functions.stream().sorted().toList(),
                dialect,
                chunk -> Clause.among(
                                "SELECT func, pace FROM " + dialect.byId(policies) + " WHERE func", chunk, dialect)
                        .then(" ORDER BY func" + dialect.forUpdate())
                        .query(sql, row -> Map.entry(Sql.text(row, 1), row.getLong(2)))
                        .forEach(pace -> paces.put(pace.getKey(), pace.getValue())));
        return paces;
    }

    @Override
    public void setPace(String function, long pace) {
        sql.update("UPDATE " + policies + " SET pace = ? WHERE func = ?", pace, function);
    }

    private void raiseVersion(int by) {
        sql.update(
                "INSERT INTO " + version + " (id, version) VALUES (1, ?)" + tables.onDuplicate("id") + "version = "
                        + version + ".version + " + tables.incoming("version"),
                by);
    }
}
