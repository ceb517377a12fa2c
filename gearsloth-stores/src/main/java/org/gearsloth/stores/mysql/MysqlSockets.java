package org.gearsloth.stores.mysql;

import static java.util.Objects.requireNonNull;

import com.mysql.cj.conf.PropertySet;
import com.mysql.cj.jdbc.NonRegisteringDriver;
import com.mysql.cj.log.Log;
import com.mysql.cj.protocol.ServerSession;
import com.mysql.cj.protocol.SocketConnection;
import com.mysql.cj.protocol.StandardSocketFactory;
import java.io.Closeable;
import java.io.IOException;
import java.net.UnixDomainSocketAddress;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import javax.net.ssl.SSLSocket;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.OwnProcess;
import org.gearsloth.stores.server.TimedSocket;
import org.gearsloth.stores.server.Tls;

/** Gives the driver what it lacks: Unix sockets, a timeout on writing, and TLS from PEM text. */
public final class MysqlSockets extends StandardSocketFactory {
    /** The driver makes its factory from a class name, on the thread that connects. */
    private static final ThreadLocal<MysqlSettings> CONNECTING = new ThreadLocal<>();

    private final MysqlSettings settings = requireNonNull(CONNECTING.get());

    /** For the driver. */
    public MysqlSockets() {}

    static Connection open(MysqlSettings settings, Address node) throws SQLException {
        OwnProcess.preventMysqlCleanupThread();
        Properties properties = new Properties();
        properties.putAll(settings.properties());
        properties.setProperty("host", node.host());
        properties.setProperty("port", Integer.toString(node.port()));
        properties.setProperty("socketFactory", MysqlSockets.class.getName());
        if (settings.socket() != null) {
            properties.merge(
                    "authenticationPlugins", UnixSocketLogin.class.getName(), (theirs, ours) -> ours + "," + theirs);
        }
        CONNECTING.set(settings);
        try {
            return new NonRegisteringDriver().connect("jdbc:mysql:///", properties);
        } catch (SQLException e) {
            if (properties.containsKey("user") || !MysqlErrors.isDenied(e)) {
                throw e;
            }
            return openAnonymously(properties, e);
        } finally {
            CONNECTING.remove();
        }
    }

    /** With no user, the driver gives the name of the system's, where Gearsloth 0.3 gave an empty one. */
    private static Connection openAnonymously(Properties properties, SQLException denial) throws SQLException {
        properties.setProperty("user", "");
        try {
            return new NonRegisteringDriver().connect("jdbc:mysql:///", properties);
        } catch (SQLException e) {
            throw MysqlErrors.isDenied(e) ? denial : e;
        }
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <T extends Closeable> T connect(String hostName, int portNumber, PropertySet properties, int loginTimeout)
            throws IOException {
        rawSocket = settings.socket() != null
                ? TimedSocket.open(UnixDomainSocketAddress.of(settings.socket()), settings.connectMillis())
                : TimedSocket.open(hostName, portNumber, settings.connectMillis());
        return (T) rawSocket;
    }

    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"})
    public <T extends Closeable> T performTlsHandshake(SocketConnection connection, ServerSession session, Log log)
            throws IOException {
        Tls tls = settings.tls();
        if (tls == null) {
            return super.performTlsHandshake(connection, session, log);
        }
        SSLSocket socket = tls.wrap(rawSocket, connection.getHost(), connection.getPort());
        socket.startHandshake();
        return (T) socket;
    }
}
