package org.gearsloth.system.backend;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.util.List;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.testkit.ControlledServer;

/** A SQLite file. */
final class SqliteBackend extends Backend {
    private final Path file;

    SqliteBackend(Path file) {
        this.file = file;
    }

    @Override
    public List<ControlledServer> nodes() {
        return List.of();
    }

    @Override
    List<String> flags(List<Integer> ports) {
        return List.of("--db=sqlite", "--dbopt={\"db_name\":" + JsonBuilder.quote(file.toString()) + "}");
    }

    @Override
    public Connection connect() throws SQLException {
        return DriverManager.getConnection("jdbc:sqlite:" + file + "?busy_timeout=120000");
    }

    /** SQLite has a single write lock. */
    @Override
    public long deadlocks() {
        return 0;
    }

    @Override
    String table(String name) {
        return switch (name) {
            case "tasks" -> "DelayedTasks";
            case "inbox" -> "gearsloth_inbox";
            default -> "DelayedTasks_" + name;
        };
    }
}
