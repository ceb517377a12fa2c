package org.gearsloth.stores.server;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Where one database server listens.
 *
 * @param host a name or an IP address, or for PostgreSQL the folder of a Unix socket
 */
public record Address(String host, int port) {
    private static final Pattern HOST = Pattern.compile("[\\w.-]+|[\\p{XDigit}.]*(:[\\p{XDigit}.]*){2,7}(%[\\w.-]+)?");
    private static final Pattern WITH_PORT = Pattern.compile("(\\[.*]|[^:]*):(\\d{1,5})");

    /** Reads {@code HOST} or {@code HOST:PORT}, where an IPv6 address needs brackets to be followed by a port. */
    public static Optional<Address> parse(String text, int usualPort) {
        Matcher both = WITH_PORT.matcher(text);
        return both.matches() ? of(both.group(1), Integer.parseInt(both.group(2))) : of(text, usualPort);
    }

    /** Returns nothing unless the host is a name or an IP address, and the port is in range. */
    public static Optional<Address> of(String host, int port) {
        String bare = host.startsWith("[") && host.endsWith("]") ? host.substring(1, host.length() - 1) : host;
        return HOST.matcher(bare).matches() && isPort(port) ? Optional.of(new Address(bare, port)) : Optional.empty();
    }

    public static boolean isPort(int port) {
        return port >= 1 && port <= 65535;
    }

    @Override
    public String toString() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }
}
