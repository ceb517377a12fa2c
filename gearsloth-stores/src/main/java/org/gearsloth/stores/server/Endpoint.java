package org.gearsloth.stores.server;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.config.internal.Lenient;
import org.tinylog.Logger;

/** Reads the options that say where a database's servers are and how to connect to them, whatever their kind. */
public final class Endpoint {
    private static final int CONNECT_MILLIS = 5000;
    private static final int MAX_CONNECTIONS = 1000;
    private static final Pattern SECURITY_NAME =
            Pattern.compile("(?i)ssl|tls|cert|crl|gss|krb|auth|binding|peer|pass|pwd|secur|crypt|verif|trust|scram");
    /** These values give away a parameter of TLS whose name is misspelt. */
    private static final Pattern SECURITY_VALUE = Pattern.compile("(?i)required?|verify[-_].*");

    private Endpoint() {}

    public static void requireOneForm(Options options) {
        boolean single = options.has("host") || (options.has("port") && !options.has("hosts"));
        if (Stream.of(options.has("url"), options.has("hosts"), single)
                                .filter(given -> given)
                                .count()
                        > 1
                || (options.has("url") && options.has("port"))) {
            throw new ConfigException(
                    options.path() + " takes only one of \"url\", \"hosts\", and \"host\" with \"port\"");
        }
    }

    /** Reads {@code hosts}, or else {@code host}. Either takes {@code port} where it has none of its own. */
    public static List<Address> addresses(Options options, int usualPort) {
        int port = port(options, usualPort);
        if (!options.has("hosts")) {
            String host = options.text("host", "").strip();
            return List.of(Address.of(host.isEmpty() ? "localhost" : host, port)
                    .orElseThrow(() -> new ConfigException(options.path()
                            + ".host must be a host name or an IP address alone; the port goes in \"port\", and"
                            + " several go in \"hosts\"")));
        }
        ConfigException malformed = new ConfigException(
                options.path() + ".hosts must be a list of HOST:PORT, such as [\"db1:" + usualPort + "\", \"db2\"]");
        List<Address> addresses = options.texts("hosts").stream()
                .flatMap(text -> Stream.of(text.split(",", -1)))
                .map(text -> Address.parse(text.strip(), port).orElseThrow(() -> malformed))
                .toList();
        if (addresses.isEmpty()) {
            throw malformed;
        }
        return addresses;
    }

    public static int port(Options options, int usual) {
        return (int) options.integer("port", usual, 1, 65535);
    }

    /** A timeout of 0, which to Node's mysql package means no limit, gets the default. */
    public static int connectMillis(Options options, long ofUrl) {
        int timeout = (int) Lenient.millis(options, "connectTimeout", 1, ofUrl, Integer.MAX_VALUE);
        return timeout == 0 ? CONNECT_MILLIS : timeout;
    }

    public static int connectionLimit(Options options) {
        int limit = (int) options.integer("connectionLimit", 10, 0, Integer.MAX_VALUE);
        return limit == 0 ? MAX_CONNECTIONS : Math.min(limit, MAX_CONNECTIONS);
    }

    /**
     * Warns of a URL's parameter that will have no effect. One that bears on security is refused instead, since the
     * connection would be less safe than its owner believes. No message shows the value.
     */
    public static void ignoreParameter(String option, String name, String value) {
        if (SECURITY_NAME.matcher(name).find() || SECURITY_VALUE.matcher(value).matches()) {
            throw new ConfigException(option + " has the parameter \"" + name + "\", which bears on security and is not"
                    + " supported. Check its spelling, or remove it and use the option \"ssl\".");
        }
        Logger.warn("Ignoring the parameter \"{}\" of {}", name, option);
    }
}
