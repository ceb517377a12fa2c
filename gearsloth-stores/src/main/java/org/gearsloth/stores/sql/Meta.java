package org.gearsloth.stores.sql;

import java.util.Optional;

/** The table of names and values in which a database says what format it has. */
public record Meta(Sql sql, Dialect dialect) {
    /** The value that, followed by a task's number in 0.3, is the task's id now. */
    public static final String LEGACY_PREFIX = "legacy_prefix";

    public Optional<String> get(String name) {
        return sql
                .query("SELECT value FROM " + dialect.meta() + " WHERE name = ?", row -> Sql.text(row, 1), name)
                .stream()
                .findFirst();
    }

    public void addIfAbsent(String name, String value) {
        sql.update(dialect.insertIfAbsent(dialect.meta() + " (name, value) VALUES (?, ?)"), name, value);
    }

    /** Changes a value, if there is one. */
    public void set(String name, String value) {
        sql.update("UPDATE " + dialect.meta() + " SET value = ? WHERE name = ?", value, name);
    }

    public void remove(String name) {
        sql.update("DELETE FROM " + dialect.meta() + " WHERE name = ?", name);
    }
}
