package org.gearsloth.bench.database;

import org.gearsloth.bench.trial.Scope;

/** The kinds of database. */
public enum Engine {
    SQLITE("SQLite"),
    MYSQL("MariaDB"),
    POSTGRESQL("PostgreSQL");

    public final String title;

    Engine(String title) {
        this.title = title;
    }

    /** Makes an empty database, on a server of its own if it needs one. */
    public Database create(Scope scope) {
        return switch (this) {
            case SQLITE -> new SqliteDatabase(scope);
            case MYSQL -> new MariaDatabase(scope);
            case POSTGRESQL -> new PostgresqlDatabase(scope);
        };
    }
}
