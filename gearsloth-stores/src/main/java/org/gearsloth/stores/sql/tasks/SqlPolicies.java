package org.gearsloth.stores.sql.tasks;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import java.util.Map;
import java.util.Set;
import org.gearsloth.store.Policies;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.ExtraTables;
import org.gearsloth.stores.sql.Locks;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Policies as SQL. A function's row is also its lock, so it stays, with an empty text, when the policy is cleared: the
 * function may still have groups to guard.
 */
final class SqlPolicies implements Policies {
    private static final String VERSION = "policies";

    private final Sql sql;
    private final Dialect dialect;
    private final Locks locks;
    private final ExtraTables tables;
    private final String policies;

    SqlPolicies(Sql sql, Dialect dialect, Locks locks) {
        this.sql = sql;
        this.dialect = dialect;
        this.locks = locks;
        tables = dialect.extras();
        policies = tables.name("policies");
    }

    @Override
    public long version() {
        return sql
                .query(
                        "SELECT version FROM " + tables.name("locks") + " WHERE name = ?",
                        row -> row.getLong(1),
                        VERSION)
                .stream()
                .findFirst()
                .orElse(0L);
    }

    @Override
    public Map<String, String> all() {
        return sql
                .query(
                        "SELECT func, policy FROM " + policies + " WHERE LENGTH(policy) > 0",
                        row -> Map.entry(Sql.text(row, 1), Sql.text(row, 2)))
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue));
    }

    @Override
    public void lockAll() {
        locks.lockPolicies();
    }

    @Override
    public void put(String function, @Nullable String text) {
        announce(function);
        sql.update(
                "UPDATE " + policies + " SET policy = ?" + (text == null ? ", pace = 0" : "") + " WHERE func = ?",
                requireNonNullElse(text, ""),
                function);
    }

    @Override
    public Map<String, Long> lock(Set<String> functions) {
        return locks.lockFunctions(functions).stream()
                .filter(Locks.LockedFunction::hasPolicy)
                .collect(toMap(Locks.LockedFunction::name, Locks.LockedFunction::pace));
    }

    @Override
    public void setPace(String function, long pace) {
        sql.update("UPDATE " + policies + " SET pace = ? WHERE func = ?", pace, function);
    }

    /** Raises the version, and locks a function's row, which it adds if need be. */
    void announce(String function) {
        lockAll();
        String table = tables.name("locks");
        sql.update(
                "INSERT INTO " + table + " (name, version) VALUES (?, 1)" + tables.onDuplicate("name") + "version = "
                        + table + ".version + 1",
                VERSION);
        if (locks.lockFunctions(Set.of(function)).isEmpty()) {
            sql.update(dialect.insertIfAbsent(policies + " (func, pace, policy) VALUES (?, 0, ?)"), function, "");
        }
    }
}
