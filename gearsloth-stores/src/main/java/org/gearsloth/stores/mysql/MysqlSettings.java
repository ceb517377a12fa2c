package org.gearsloth.stores.mysql;

import static java.util.stream.Collectors.joining;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.Endpoint;
import org.gearsloth.stores.server.Tls;
import org.jspecify.annotations.Nullable;

/**
 * A store's options, checked.
 *
 * @param properties what Connector/J takes, the password included
 * @param socket the Unix socket to use instead of the host
 */
record MysqlSettings(
        List<Address> addresses,
        Map<String, String> properties,
        @Nullable Path socket,
        @Nullable Tls tls,
        int connectMillis,
        int connectionLimit) {
    private static final int PORT = 3306;
    private static final Pattern PASSWORD = Pattern.compile("(?i)(password\\d?|pwd)=.*");

    /** What the store relies on, whatever a URL says. */
    private static final Map<String, String> FIXED = Map.ofEntries(
            Map.entry("characterEncoding", "UTF-8"),
            Map.entry("autoReconnect", "false"),
            Map.entry("autoReconnectForPools", "false"),
            Map.entry("allowLoadLocalInfile", "false"),
            Map.entry("useLocalSessionState", "true"),
            // These only save round trips, threads and classes.
            Map.entry("jdbcCompliantTruncation", "false"),
            Map.entry("useReadAheadInput", "false"),
            Map.entry("enableQueryTimeouts", "false"),
            Map.entry("maintainTimeStats", "false"),
            Map.entry("openTelemetry", "DISABLED"),
            // Without a buffer, each row of a result costs two system calls.
            Map.entry("useUnbufferedInput", "false"));

    static MysqlSettings of(Options options) {
        options.warnUnknown(
                "host",
                "hosts",
                "port",
                "user",
                "password",
                "database",
                "socketPath",
                "ssl",
                "connectTimeout",
                "connectionLimit",
                "charset",
                "timezone",
                "url");
        Endpoint.requireOneForm(options);
        MysqlUrl url = options.has("url")
                ? MysqlUrl.parse(options.path() + ".url", options.text("url", ""), options.has("user"))
                : new MysqlUrl(Endpoint.addresses(options, PORT), Map.of(), null);
        Path socket = socket(options);
        if (socket != null && url.addresses().size() > 1) {
            throw new ConfigException(options.path() + " takes either \"socketPath\" or several hosts");
        }
        Map<String, String> properties = new HashMap<>(url.properties());
        options.text("user").ifPresent(user -> properties.put("user", user));
        options.text("password").ifPresent(password -> properties.put("password", password));
        options.text("database").filter(name -> !name.isEmpty()).ifPresent(name -> properties.put("dbname", name));
        properties.putIfAbsent("dbname", "gearsloth");
        Tls tls = options.has("ssl") ? Tls.of(options) : url.tls();
        if (tls != null) {
            properties.put("sslMode", "REQUIRED");
        } else if (Stream.of("sslMode", "useSSL", "requireSSL").noneMatch(properties::containsKey)) {
            properties.put("sslMode", "DISABLED");
        }
        // Without TLS, caching_sha2_password encrypts the password with a key that it asks the server for.
        properties.putIfAbsent("allowPublicKeyRetrieval", "true");
        int connectMillis = Endpoint.connectMillis(options, urlTimeout(properties));
        // For the handshake; a connection that is made gets the timeout of a call.
        properties.put("socketTimeout", Integer.toString(connectMillis));
        properties.putAll(FIXED);
        return new MysqlSettings(
                url.addresses(), Map.copyOf(properties), socket, tls, connectMillis, Endpoint.connectionLimit(options));
    }

    /** In a URL with the wrong separators, a password is part of another value, which an error may quote. */
    static String withoutPassword(String message) {
        return PASSWORD.matcher(message).replaceAll("$1=...");
    }

    /** Names the database in messages, without any secret. */
    @Override
    public String toString() {
        String server = socket != null
                ? socket.toString()
                : addresses.stream().map(Address::toString).collect(joining(","));
        return "MySQL database " + withoutPassword(String.valueOf(properties.get("dbname"))) + " at " + server;
    }

    private static long urlTimeout(Map<String, String> properties) {
        String millis = properties.getOrDefault("connectTimeout", "");
        return millis.matches("\\d{1,9}") ? Long.parseLong(millis) : 0;
    }

    private static @Nullable Path socket(Options options) {
        try {
            String path = options.text("socketPath", "").strip();
            return path.isEmpty() ? null : Path.of(path);
        } catch (InvalidPathException e) {
            throw new ConfigException(options.path() + ".socketPath is not a file name: " + e.getReason(), e);
        }
    }
}
