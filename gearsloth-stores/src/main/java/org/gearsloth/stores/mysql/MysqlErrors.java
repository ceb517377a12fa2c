package org.gearsloth.stores.mysql;

import static org.gearsloth.stores.server.Causes.find;

import com.mysql.cj.jdbc.exceptions.PacketTooBigException;
import java.io.EOFException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.security.cert.CertificateException;
import java.sql.SQLException;
import java.util.Set;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;
import org.gearsloth.store.StoreException;

/** Says what the errors of MySQL, MariaDB and the driver mean. Any that is not known here may pass. */
final class MysqlErrors {
    /** A duplicate key, a row changed since it was read, a deadlock, and a conflict within a replication group. */
    private static final Set<Integer> RACED = Set.of(1020, 1062, 1213, 3101);
    /** A cluster also reports a conflict as a failed commit, whose message has the storage engine's code for a deadlock. */
    private static final int COMMIT_FAILED = 1180;

    private static final Pattern ENGINE_DEADLOCK = Pattern.compile("\\b149\\b");
    /** A row, a packet, a transaction's binary log or a value is too large. */
    private static final Set<Integer> TOO_LARGE = Set.of(1118, 1153, 1197, 1406);
    /** The server is read-only, as a demoted master is, or it is not a working member of its cluster. */
    private static final Set<Integer> READ_ONLY = Set.of(1047, 1290, 1792, 1836, 3100, 3796, 3797, 3798);
    /** The account is refused, expired or locked, lacks a right, or needs TLS or another way to log in. */
    private static final Set<Integer> DENIED =
            Set.of(1044, 1045, 1130, 1142, 1143, 1227, 1251, 1698, 1820, 1862, 3118, 3159, 4151);
    /** A database, table, column, index or variable is missing or misnamed, or the server's settings rule us out. */
    private static final Set<Integer> UNFIT = Set.of(1046, 1049, 1054, 1064, 1102, 1146, 1176, 1193, 1665, 3098);
    /** The class of SQLSTATE of a statement that the server does not understand or support. */
    private static final Pattern UNSUPPORTED = Pattern.compile("(42|0A)...");
    /** These limits on connections and statements share that class, but they pass. */
    private static final Set<Integer> AT_A_LIMIT = Set.of(1203, 1226, 1461);
    /** TiDB's own codes for an isolation level, a statement or a change to a table that it does not support. */
    private static final Set<Integer> UNSUPPORTED_BY_TIDB = Set.of(8048, 8108, 8200);

    /** ProxySQL gives a version of its own, by which the driver picks the variables that it asks the server for. */
    static final String BEHIND_A_PROXY = ". Behind ProxySQL, set its mysql-server_version to the server's real version";

    private static final int UNKNOWN_VARIABLE = 1193;
    private static final Pattern ASKED_BY_VERSION = Pattern.compile("query_cache_|(tx|transaction)_isolation");
    /** MySQL 8.4 says this of some users that do not exist, too. */
    private static final int PLUGIN_NOT_LOADED = 1524;

    private static final String LINK_FAILURE = "08S01";
    /** MySQL's parting words to a connection that was idle, and MariaDB's to one that was killed. */
    private static final Set<Integer> DISMISSED = Set.of(4031, 1927);

    private MysqlErrors() {}

    static boolean isLostRace(SQLException e) {
        return RACED.contains(e.getErrorCode())
                || (e.getErrorCode() == COMMIT_FAILED
                        && ENGINE_DEADLOCK
                                .matcher(String.valueOf(e.getMessage()))
                                .find());
    }

    /** A failure that {@link #isReadOnly} recognizes. */
    static SQLException readOnly(String reason) {
        return new SQLException(reason, "HY000", 1290);
    }

    static boolean isConnectionLost(SQLException e) {
        return String.valueOf(e.getSQLState()).startsWith("08") || DISMISSED.contains(e.getErrorCode());
    }

    static boolean isTimeout(SQLException e) {
        return find(e, SocketTimeoutException.class) != null;
    }

    static boolean isDenied(SQLException e) {
        return DENIED.contains(e.getErrorCode());
    }

    static boolean isReadOnly(SQLException e) {
        return READ_ONLY.contains(e.getErrorCode());
    }

    static StoreException explain(MysqlSettings database, SQLException e) {
        int code = e.getErrorCode();
        if (TOO_LARGE.contains(code) || e instanceof PacketTooBigException) {
            return failure(StoreException.Kind.REJECTED, database + ": ", e);
        }
        boolean broken = DENIED.contains(code)
                || UNFIT.contains(code)
                || UNSUPPORTED_BY_TIDB.contains(code)
                || (UNSUPPORTED.matcher(String.valueOf(e.getSQLState())).matches() && !AT_A_LIMIT.contains(code));
        return failure(broken ? StoreException.Kind.BROKEN : StoreException.Kind.UNAVAILABLE, database + ": ", e);
    }

    /** An error that comes from neither the server nor the network is the driver's objection to a setting. */
    static StoreException explainConnecting(MysqlSettings database, SQLException e) {
        if (find(e, CertificateException.class) != null) {
            return failure(StoreException.Kind.BROKEN, database + ": its certificate is not trusted: ", e);
        }
        if (e.getErrorCode() == PLUGIN_NOT_LOADED) {
            return advising(
                    database,
                    e,
                    ". Check the user's name, and move the account to a plug-in that the server has:"
                            + " ALTER USER ... IDENTIFIED WITH caching_sha2_password BY '...'");
        }
        if (e.getErrorCode() == UNKNOWN_VARIABLE
                && ASKED_BY_VERSION.matcher(String.valueOf(e.getMessage())).find()) {
            return advising(database, e, BEHIND_A_PROXY);
        }
        SSLHandshakeException handshake = find(e, SSLHandshakeException.class);
        boolean setting = handshake != null
                ? String.valueOf(handshake.getMessage()).contains("fatal alert")
                : e.getErrorCode() == 0 && !LINK_FAILURE.equals(e.getSQLState()) && find(e, IOException.class) == null;
        return setting ? failure(StoreException.Kind.BROKEN, database + ": ", e) : explain(database, e);
    }

    static StoreException explainCommitting(MysqlSettings database, SQLException e) {
        return failure(StoreException.Kind.IN_DOUBT, database + ": the commit failed: ", e);
    }

    private static StoreException advising(MysqlSettings database, SQLException e, String advice) {
        StoreException plain = failure(StoreException.Kind.BROKEN, database + ": ", e);
        return new StoreException(plain.kind(), plain.getMessage() + advice, plain.getCause());
    }

    private static StoreException failure(StoreException.Kind kind, String start, SQLException e) {
        // The driver calls every trouble of the network a "Communications link failure".
        IOException network = find(e, IOException.class);
        String reason = network instanceof EOFException
                ? "The server closed the connection"
                : String.valueOf((network == null || network.getMessage() == null ? e : network).getMessage())
                        .lines()
                        .findFirst()
                        .orElse("");
        String shown = MysqlSettings.withoutPassword(reason);
        return new StoreException(kind, start + shown, shown.equals(reason) ? e : null);
    }
}
