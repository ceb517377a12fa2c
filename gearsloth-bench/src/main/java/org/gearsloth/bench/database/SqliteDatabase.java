package org.gearsloth.bench.database;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.task.internal.json.JsonBuilder;

/** A SQLite file. */
final class SqliteDatabase extends Database {
    private final Path file;

    SqliteDatabase(Scope scope) {
        file = scope.folder().resolve("tasks.sqlite");
    }

    @Override
    public String adapter() {
        return "sqlite";
    }

    @Override
    public String dbopt() {
        return "{\"db_name\":" + JsonBuilder.quote(file.toString()) + "}";
    }

    @Override
    public Database sibling(Scope scope) {
        return new SqliteDatabase(scope);
    }

    @Override
    public String id(String number) {
        return "printf('%026d', " + number + ")";
    }

    @Override
    public Database behindLink(Scope scope, Duration roundTrip) {
        throw new UnsupportedOperationException("a SQLite file is on the host that uses it");
    }

    @Override
    String directUrl() {
        return url();
    }

    @Override
    public String url() {
        return "jdbc:sqlite:" + file + "?busy_timeout=10000";
    }

    @Override
    public String table() {
        return "DelayedTasks";
    }

    @Override
    public String historyTable() {
        return table() + "_history";
    }

    @Override
    public String groupsTable() {
        return table() + "_groups";
    }

    @Override
    public long bytes() {
        return file.toFile().length() + Path.of(file + "-wal").toFile().length();
    }

    /** Without a log each page is written once. The commit is still flushed, so no write is left for a trial. */
    @Override
    public List<String> multiplication(String table, int count, UnaryOperator<String> insert) {
        return List.of(
                "PRAGMA journal_mode = OFF",
                "CREATE TEMPORARY TABLE model AS SELECT * FROM " + table,
                "DELETE FROM " + table,
                "WITH RECURSIVE numbers (seq) AS (SELECT 1 UNION ALL SELECT seq + 1 FROM numbers LIMIT " + count + ") "
                        + insert.apply("numbers"),
                "PRAGMA journal_mode = WAL");
    }
}
