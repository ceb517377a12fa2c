package org.gearsloth.bench;

/** The kinds of database. */
enum Engine {
    SQLITE("SQLite"),
    MYSQL("MariaDB");

    final String title;

    Engine(String title) {
        this.title = title;
    }

    /** Makes an empty database, on a server of its own if it needs one. */
    Database create(Scope scope) {
        return this == SQLITE ? new SqliteDatabase(scope) : new MariaDatabase(scope);
    }
}
