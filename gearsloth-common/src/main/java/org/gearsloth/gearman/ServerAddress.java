package org.gearsloth.gearman;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * Where a job server listens.
 *
 * @param host a host name or an IP address, without brackets
 * @param port the TCP port
 * @param tls the source of trusted certificates, or null for plain text; the host name is always verified
 */
public record ServerAddress(String host, int port, @Nullable SSLContext tls) {
    /** The address that Gearman programs assume: {@code localhost:4730}. */
    public static final ServerAddress DEFAULT = new ServerAddress("localhost", 4730, null);

    private static final Pattern FORM = Pattern.compile("(?:\\[([^\\]]+)]|([^:\\[\\]]*))(?::(\\d{0,9}))?");

    /**
     * Refuses a blank host and a port out of range.
     *
     * @param host a host name or an IP address, without brackets
     * @param port the TCP port
     * @param tls the source of trusted certificates, or null for plain text; the host name is always verified
     */
    public ServerAddress {
        if (host.isEmpty() || host.chars().anyMatch(c -> c <= ' ' || c == '/')) {
            throw new IllegalArgumentException("\"" + host + "\" is not a host name");
        }
        if (port < 1 || port > 65535) {
            throw new IllegalArgumentException("port " + port + " is not between 1 and 65535");
        }
    }

    /**
     * Reads {@code host}, {@code host:port}, {@code :port} or {@code [::1]:port}.
     *
     * @param text the address; a missing part is taken from {@link #DEFAULT}
     * @return a plain-text address
     */
    public static ServerAddress parse(String text) {
        Matcher form = FORM.matcher(text.strip());
        if (!form.matches()) {
            throw new IllegalArgumentException("\"" + text + "\" is not HOST, HOST:PORT or [IPV6]:PORT");
        }
        String host = form.group(1) != null ? form.group(1) : form.group(2);
        String port = form.group(3);
        return new ServerAddress(
                host.isEmpty() ? DEFAULT.host : host,
                port == null || port.isEmpty() ? DEFAULT.port : Integer.parseInt(port),
                null);
    }

    /**
     * Turns on TLS.
     *
     * @param context the certificates to trust, such as {@link SSLContext#getDefault()}
     * @return this address, reached over TLS
     */
    public ServerAddress withTls(SSLContext context) {
        return new ServerAddress(host, port, context);
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
