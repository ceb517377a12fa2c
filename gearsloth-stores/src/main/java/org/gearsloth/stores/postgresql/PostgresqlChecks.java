package org.gearsloth.stores.postgresql;

import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.gearsloth.store.internal.SelfCheck;
import org.gearsloth.stores.sql.Sql;

/** The questions that a store asks about a PostgreSQL server itself. */
final class PostgresqlChecks {
    /** How many later transactions must have left dead rows before an open one is worth a mention. */
    static final int OLD_TRANSACTION_AGE = 10_000;

    /**
     * What keeps dead rows in place. A transaction that has written does so from any database, and it comes before the
     * snapshots that only it makes old. An account without pg_read_all_stats does not see when another's began.
     */
    private static final String OLDEST_TRANSACTION = """
            SELECT who, age(held) FROM (
              SELECT format('The transaction of process %s (%s)', pid, concat_ws(', ',
                  'user ' || usename, NULLIF(application_name, ''), 'open for ' || date_trunc('second', now() - xact_start))),
                COALESCE(backend_xid, backend_xmin), backend_xid IS NULL
              FROM pg_stat_activity
              WHERE usename IS NOT NULL AND (backend_xid IS NOT NULL OR datname IS NULL OR datname = current_database())
              UNION ALL SELECT format('The prepared transaction %L', gid), transaction, false FROM pg_prepared_xacts
              UNION ALL SELECT format('The replication slot %I', slot_name), xmin, true FROM pg_replication_slots
            ) AS holders (who, held, only_reads)
            WHERE age(held) >= ? ORDER BY age(held) DESC, only_reads LIMIT 1""";

    private static final String STANDBY_MISSING = """
            SELECT 1 WHERE current_setting('synchronous_standby_names') <> '' AND NOT pg_is_in_recovery()
              AND current_setting('synchronous_commit') <> 'local' AND NOT EXISTS (SELECT FROM pg_stat_replication)""";

    private static final String TABLES_FURTHER_ON = """
            SELECT nspname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
            WHERE pg_class.oid = to_regclass('gearsloth_meta') AND nspname <> current_schema()""";

    private PostgresqlChecks() {}

    /** {@code usesDefaultSchema} is whether the account's search path picks the schema. */
    static List<SelfCheck.Concern> risks(Connection connection, boolean usesDefaultSchema) throws SQLException {
        String version = first(connection, "SELECT version()").orElse("");
        if (version.contains("CockroachDB")) {
            return untested("CockroachDB", "It rejects the settings of Gearsloth's transactions, so no task may run");
        }
        if (version.contains("-YB-")) {
            return untested(
                    "YugabyteDB",
                    "It lacks the column ctid, by which Gearsloth updates tasks, so tasks may never be sent");
        }
        Optional<String> other = usesDefaultSchema ? first(connection, TABLES_FURTHER_ON) : Optional.empty();
        return other.stream()
                .map(schema -> new SelfCheck.Concern(
                        false,
                        "The schema " + schema
                                + " has Gearsloth's tables, but is not the first on the account's search path",
                        "Its tasks do not run here. If they should, name it in the option \"schema\"."))
                .toList();
    }

    static void requireWritable(Connection connection) throws SQLException {
        if (!first(connection, "SELECT current_setting('transaction_read_only')")
                .equals(Optional.of("off"))) {
            throw new SQLException("It is read-only", PostgresqlErrors.READ_ONLY_TRANSACTION);
        }
    }

    static List<SelfCheck.Concern> concerns(Sql sql) {
        List<SelfCheck.Concern> concerns = new ArrayList<>(sql.query(
                STANDBY_MISSING,
                row -> new SelfCheck.Concern(
                        true,
                        "Commits wait for a synchronous standby, and none is connected",
                        "Start the standby, or empty synchronous_standby_names and reload.")));
        concerns.addAll(sql.query(
                OLDEST_TRANSACTION,
                row -> new SelfCheck.Concern(
                        false,
                        row.getString(1) + " keeps the dead rows of " + row.getLong(2) + " later transactions in place",
                        "End it, since they slow the store down."),
                OLD_TRANSACTION_AGE));
        return concerns;
    }

    private static List<SelfCheck.Concern> untested(String product, String risk) {
        return List.of(new SelfCheck.Concern(
                false, "The server is " + product + ", which is untested", risk + ". Use PostgreSQL."));
    }

    /** Runs a query without the settings that the store's transactions begin with. */
    private static Optional<String> first(Connection connection, String query) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            return Sql.all(statement.executeQuery(query), row -> row.getString(1)).stream()
                    .findFirst();
        }
    }
}
