package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URLEncoder;
import java.net.UnixDomainSocketAddress;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.Properties;
import javax.net.ssl.SSLSocketFactory;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.TimedSocket;
import org.postgresql.Driver;

/** Gives the driver what it lacks: Unix sockets, a timeout on writing, and TLS from PEM text. It serves as both of its factories. */
public final class PostgresqlSockets extends SSLSocketFactory {
    /** The driver makes its factories from a class name, on the thread that connects. */
    private static final ThreadLocal<Target> CONNECTING = new ThreadLocal<>();

    private record Target(PostgresqlSettings settings, Address node) {}

    private final PostgresqlSettings settings = requireNonNull(CONNECTING.get()).settings();
    private final Address node = requireNonNull(CONNECTING.get()).node();

    /** For the driver. */
    public PostgresqlSockets() {}

    static Connection open(PostgresqlSettings settings, Address node) throws SQLException {
        Properties properties = new Properties();
        properties.putAll(settings.properties());
        properties.setProperty("socketFactory", PostgresqlSockets.class.getName());
        if (settings.tls() != null) {
            properties.setProperty("sslfactory", PostgresqlSockets.class.getName());
        }
        boolean local = PostgresqlSettings.isSocketFolder(node.host());
        if (local) {
            // The server offers no TLS on a Unix socket, and libpq asks for none there.
            properties.setProperty("sslmode", "disable");
        }
        String url = "jdbc:postgresql://" + (local ? "localhost" : node) + "/"
                + URLEncoder.encode(settings.database(), UTF_8);
        CONNECTING.set(new Target(settings, node));
        try {
            return requireNonNull(new Driver().connect(url, properties));
        } finally {
            CONNECTING.remove();
        }
    }

    @Override
    public Socket createSocket() throws IOException {
        if (PostgresqlSettings.isSocketFolder(node.host())) {
            Path file = Path.of(node.host(), ".s.PGSQL." + node.port());
            return TimedSocket.open(UnixDomainSocketAddress.of(file), settings.connectMillis());
        }
        return createSocket(node.host(), node.port());
    }

    @Override
    public Socket createSocket(Socket plain, String host, int port, boolean autoClose) throws IOException {
        return requireNonNull(settings.tls()).wrap(plain, node.host(), port);
    }

    @Override
    public Socket createSocket(String host, int port) throws IOException {
        return TimedSocket.open(host, port, settings.connectMillis());
    }

    @Override
    public Socket createSocket(String host, int port, InetAddress localHost, int localPort) throws IOException {
        return createSocket(host, port);
    }

    @Override
    public Socket createSocket(InetAddress host, int port) throws IOException {
        return createSocket(host.getHostAddress(), port);
    }

    @Override
    public Socket createSocket(InetAddress host, int port, InetAddress localHost, int localPort) throws IOException {
        return createSocket(host, port);
    }

    @Override
    public String[] getDefaultCipherSuites() {
        return requireNonNull(settings.tls()).context().getSocketFactory().getDefaultCipherSuites();
    }

    @Override
    public String[] getSupportedCipherSuites() {
        return requireNonNull(settings.tls()).context().getSocketFactory().getSupportedCipherSuites();
    }
}
