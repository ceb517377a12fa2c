package org.gearsloth.bench;

import java.nio.file.Path;
import java.util.List;
import java.util.function.UnaryOperator;
import org.gearsloth.task.internal.json.JsonBuilder;

/** A SQLite file. */
final class SqliteDatabase extends Database {
    private final Path file;

    SqliteDatabase(Scope scope) {
        file = scope.folder().resolve("tasks.sqlite");
        // The mode stays with the file. gearmand has no flag for it, and would flush several times a commit without.
        run("PRAGMA journal_mode = WAL");
    }

    @Override
    String adapter() {
        return "sqlite";
    }

    @Override
    String dbopt() {
        return "{\"db_name\":" + JsonBuilder.quote(file.toString()) + "}";
    }

    @Override
    Database sibling(Scope scope) {
        return new SqliteDatabase(scope);
    }

    @Override
    String id(String number) {
        return "printf('%026d', " + number + ")";
    }

    @Override
    List<String> gearmandFlags() {
        return List.of("--queue-type=libsqlite3", "--libsqlite3-db=" + file);
    }

    @Override
    String url() {
        return "jdbc:sqlite:" + file + "?busy_timeout=10000";
    }

    @Override
    String table() {
        return "DelayedTasks";
    }

    @Override
    String historyTable() {
        return table() + "_history";
    }

    @Override
    long bytes() {
        return file.toFile().length() + Path.of(file + "-wal").toFile().length();
    }

    /** Without a log each page is written once. The commit is still flushed, so no write is left for a trial. */
    @Override
    List<String> multiplication(String table, int count, UnaryOperator<String> insert) {
        return List.of(
                "PRAGMA journal_mode = OFF",
                "CREATE TEMPORARY TABLE model AS SELECT * FROM " + table,
                "DELETE FROM " + table,
                "WITH RECURSIVE numbers (seq) AS (SELECT 1 UNION ALL SELECT seq + 1 FROM numbers LIMIT " + count + ") "
                        + insert.apply("numbers"),
                "PRAGMA journal_mode = WAL");
    }

    @Override
    Plan explain(String statement) {
        List<String> steps = run("EXPLAIN QUERY PLAN " + statement).stream()
                .map(row -> row.get(3))
                .toList();
        return new Plan(
                statement, String.join("; ", steps), steps.stream().allMatch(step -> step.startsWith("SEARCH ")));
    }
}
