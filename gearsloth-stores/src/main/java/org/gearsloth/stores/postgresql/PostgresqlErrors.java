package org.gearsloth.stores.postgresql;

import static org.gearsloth.stores.server.Causes.find;

import java.io.EOFException;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.net.SocketTimeoutException;
import java.security.cert.CertificateException;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import javax.net.ssl.SSLHandshakeException;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.StoreException.Kind;
import org.gearsloth.stores.server.Server.Fault;
import org.postgresql.util.PSQLException;
import org.postgresql.util.PSQLWarning;
import org.postgresql.util.ServerErrorMessage;

/** Says what errors mean, by their SQLSTATE, since messages come in the server's language. Any other may pass. */
record PostgresqlErrors(String database) {
    /** A duplicate key, a conflict of transactions, and a deadlock. */
    private static final List<String> RACED = List.of("23505", "40001", "40P01");
    /** The link has failed, or the server has ended the session. */
    private static final List<String> DISCONNECTED = List.of("08", "57P", "25P03");

    static final String READ_ONLY_TRANSACTION = "25006";
    private static final List<String> TOO_LARGE = List.of("54", "22001");
    /** The account is refused or lacks a right, a database, schema, table or column is missing, or the server does not support a statement or a setting. */
    private static final List<String> UNFIT = List.of("28", "3D", "3F", "42", "0A", "22023", "55P02");
    /** The parts of the server that stop all writes before ids wrap around. They use the code of a row that is too large. */
    private static final Set<String> WRAPAROUND = Set.of("GetNewTransactionId", "GetNewMultiXactId");
    /** PgBouncer gives all its refusals one code, and only in English. */
    private static final Pattern POOLER_REFUSES = Pattern.compile(
            "authentication failed|no such (database|user)|SSL required|unsupported startup parameter|not allowed");

    static Fault fault(SQLException e) {
        if (isAmong(DISCONNECTED, e)) {
            return find(e, SocketTimeoutException.class) != null ? Fault.TIMED_OUT : Fault.DISCONNECTED;
        }
        return isAmong(RACED, e)
                ? Fault.LOST_RACE
                : isAmong(List.of(READ_ONLY_TRANSACTION), e) ? Fault.READ_ONLY : Fault.OTHER;
    }

    /** That warning has no code of its own, but it names the part of the server that gave it. */
    static boolean isAboutTheStandby(SQLWarning warning) {
        return warning instanceof PSQLWarning server
                && "SyncRepWaitForLSN".equals(server.getServerErrorMessage().getRoutine());
    }

    StoreException explain(SQLException e) {
        ServerErrorMessage said = e instanceof PSQLException driver ? driver.getServerErrorMessage() : null;
        if (said != null && WRAPAROUND.contains(String.valueOf(said.getRoutine()))) {
            return failure(Kind.UNAVAILABLE, "it takes no writes until it has been vacuumed: ", e);
        }
        return failure(
                isAmong(TOO_LARGE, e) ? Kind.REJECTED : isAmong(UNFIT, e) ? Kind.BROKEN : Kind.UNAVAILABLE, "", e);
    }

    /** An error that comes from neither the server nor the network is the driver's objection to a setting. */
    StoreException explainConnecting(SQLException e) {
        if (find(e, CertificateException.class) != null) {
            return failure(Kind.BROKEN, "its certificate is not trusted: ", e);
        }
        SSLHandshakeException handshake = find(e, SSLHandshakeException.class);
        ServerErrorMessage said = e instanceof PSQLException driver ? driver.getServerErrorMessage() : null;
        boolean setting;
        if (handshake != null) {
            setting = String.valueOf(handshake.getMessage()).contains("fatal alert");
        } else if (said != null) {
            setting = isAmong(List.of("08P01"), e)
                    && POOLER_REFUSES.matcher(String.valueOf(said.getMessage())).find();
        } else {
            setting = (find(e, IOException.class) == null && fault(e) != Fault.READ_ONLY)
                    || find(e, FileNotFoundException.class) != null;
        }
        return setting ? failure(Kind.BROKEN, "", e) : explain(e);
    }

    /** Leaves out the server's detail, which may quote a task. */
    StoreException failure(Kind kind, String start, SQLException e) {
        ServerErrorMessage said = e instanceof PSQLException driver ? driver.getServerErrorMessage() : null;
        IOException network = find(e, IOException.class);
        String reason;
        if (said != null) {
            reason = said.getMessage();
        } else if (network instanceof EOFException) {
            reason = "The server closed the connection";
        } else {
            reason = (network == null || network.getMessage() == null ? e : network).getMessage();
        }
        return new StoreException(kind, database + ": " + start + reason, e);
    }

    private static boolean isAmong(List<String> states, SQLException e) {
        return states.stream().anyMatch(String.valueOf(e.getSQLState())::startsWith);
    }
}
