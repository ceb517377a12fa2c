package org.gearsloth.system.chaos;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import org.gearsloth.system.backend.Backend;

/** SQLite has no server to stop. Its outage is a program that sits on the write lock. */
final class SqliteLock extends Target {
    private final Backend backend;

    SqliteLock(Backend backend) {
        super(Cluster.DATABASE, Cluster.DATABASE, Fault.Kind.LOCK);
        this.backend = backend;
    }

    @Override
    void suffer(Fault fault) throws SQLException, InterruptedException {
        try (Connection connection = backend.connect();
                Statement statement = connection.createStatement()) {
            statement.execute("BEGIN IMMEDIATE");
            fault.last();
        }
    }
}
