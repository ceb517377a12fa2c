package org.gearsloth.stores.mysql;

import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/** Whether a server stands alone or is a node of a cluster, and what that asks of a session. */
enum MysqlTopology {
    /** One server, which may have replicas. */
    SINGLE(""),
    /** The value covers transactions that begin with a read, an update or an insert. */
    GALERA("wsrep_sync_wait = 7"),
    GROUP_REPLICATION("group_replication_consistency = 'BEFORE'");

    private static final int TABLE_ACCESS_DENIED = 1142;

    private final String causalReads;

    MysqlTopology(String causalReads) {
        this.causalReads = causalReads;
    }

    static MysqlTopology of(Connection connection) throws SQLException {
        Map<String, String> variables =
                show(connection, "VARIABLES", "'wsrep_provider', 'group_replication_group_name'");
        if (!variables.getOrDefault("wsrep_provider", "").matches("|none")) {
            return GALERA;
        }
        return variables.getOrDefault("group_replication_group_name", "").isEmpty() ? SINGLE : GROUP_REPLICATION;
    }

    /** The assignment to a session's variable by which a transaction first waits for all earlier commits. */
    String causalReads() {
        return causalReads;
    }

    /** Says why a server takes no writes that would last, if that is so. */
    Optional<String> whyNotWritable(Connection connection) throws SQLException {
        if (show(connection, "VARIABLES", "'read_only', 'innodb_read_only'").values().stream()
                .anyMatch(setting -> !setting.matches("OFF|0"))) {
            return Optional.of("It is read-only");
        }
        boolean member = switch (this) {
            case SINGLE -> true;
            case GALERA -> show(connection, "STATUS", "'wsrep_ready'").containsValue("ON");
            case GROUP_REPLICATION -> isOnline(connection);
        };
        return member ? Optional.empty() : Optional.of("It is not a working member of its cluster");
    }

    /** A server that has restarted and not rejoined its group takes writes that no other node will ever see. */
    private static boolean isOnline(Connection connection) throws SQLException {
        try (Statement statement = connection.createStatement();
                ResultSet own = statement.executeQuery("SELECT 1 FROM performance_schema.replication_group_members"
                        + " WHERE member_id = @@server_uuid AND member_state = 'ONLINE'")) {
            return own.next();
        } catch (SQLException e) {
            // An account that may not look has only read_only to go by.
            if (e.getErrorCode() == TABLE_ACCESS_DENIED) {
                return true;
            }
            throw e;
        }
    }

    /** Unlike SELECT, SHOW does not fail for a variable that this kind of server lacks. */
    private static Map<String, String> show(Connection connection, String what, String names) throws SQLException {
        Map<String, String> values = new HashMap<>();
        try (Statement statement = connection.createStatement();
                ResultSet rows =
                        statement.executeQuery("SHOW GLOBAL " + what + " WHERE variable_name IN (" + names + ")")) {
            while (rows.next()) {
                values.put(rows.getString(1).toLowerCase(Locale.ROOT), Objects.toString(rows.getString(2), ""));
            }
        }
        return values;
    }
}
