package org.gearsloth.stores.postgresql;

import static java.util.stream.Collectors.joining;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.Endpoint;
import org.gearsloth.stores.server.Tls;
import org.jspecify.annotations.Nullable;

/**
 * A store's options, checked.
 *
 * @param searchPath the tables are in the first of these schemas that exists; if it is empty, the account's path is used
 * @param properties what the driver takes, the password included
 * @param needsPrimary whether even a single host must take writes
 */
record PostgresqlSettings(
        List<Address> addresses,
        String database,
        List<String> searchPath,
        boolean needsPrimary,
        Map<String, String> properties,
        @Nullable Tls tls,
        int connectMillis,
        int connectionLimit) {
    static final int PORT = 5432;

    /** What the store relies on, whatever a URL says. */
    private static final Map<String, String> FIXED = Map.of(
            // A pooler cannot follow named statements, and a plan that is kept would outlive the table's size.
            "prepareThreshold", "0",
            // For each connection. The default of 256 can take megabytes.
            "preparedStatementCacheQueries", "32",
            "preferQueryMode", "extended",
            "autosave", "never",
            "readOnly", "false",
            // With a timeout, the driver would connect on another thread.
            "loginTimeout", "0",
            "gssEncMode", "disable",
            // This saves a round trip.
            "assumeMinServerVersion", "13");

    static PostgresqlSettings of(Options options) {
        options.warnUnknown(
                "host",
                "hosts",
                "port",
                "user",
                "password",
                "database",
                "schema",
                "ssl",
                "connectTimeout",
                "connectionLimit",
                "url");
        Endpoint.requireOneForm(options);
        PostgresqlUrl url = options.has("url")
                ? PostgresqlUrl.parse(options.path() + ".url", options.text("url", ""))
                : new PostgresqlUrl(addresses(options), "", Map.of());
        UrlParameters parameters = UrlParameters.of(options.path() + ".url", url.parameters(), FIXED);
        Map<String, String> properties = new HashMap<>(parameters.properties());
        options.text("user").ifPresent(user -> properties.put("user", user));
        options.text("password").ifPresent(password -> properties.put("password", password));
        properties.putIfAbsent("ApplicationName", "gearsloth");
        Tls tls = options.has("ssl") ? Tls.of(options) : parameters.tls();
        if (options.has("ssl")) {
            properties.put("sslmode", tls == null ? "disable" : "require");
        }
        String seconds = properties.getOrDefault("connectTimeout", "");
        int connectMillis =
                Endpoint.connectMillis(options, seconds.matches("\\d{1,6}") ? 1000 * Long.parseLong(seconds) : 0);
        // For the handshake; a connection that is made gets the timeout of a call.
        properties.put("socketTimeout", Long.toString((connectMillis + 999L) / 1000));
        properties.putAll(FIXED);
        String schema = name(options, "schema", "");
        return new PostgresqlSettings(
                url.addresses(),
                name(options, "database", url.database().isEmpty() ? "gearsloth" : url.database()),
                schema.isEmpty() ? parameters.searchPath() : List.of(schema),
                parameters.needsPrimary(),
                Map.copyOf(properties),
                tls,
                connectMillis,
                Endpoint.connectionLimit(options));
    }

    /** As in libpq, a host that is an absolute path is the folder of a Unix socket. */
    static boolean isSocketFolder(String host) {
        return host.startsWith("/") && host.indexOf(0) < 0;
    }

    /** Names the database in messages, without any secret. */
    @Override
    public String toString() {
        return "PostgreSQL database " + database
                + (searchPath.isEmpty() ? "" : ", schema " + String.join(",", searchPath) + ",") + " at "
                + addresses.stream().map(Address::toString).collect(joining(","));
    }

    private static List<Address> addresses(Options options) {
        String host = options.text("host", "").strip();
        return isSocketFolder(host)
                ? List.of(new Address(host, Endpoint.port(options, PORT)))
                : Endpoint.addresses(options, PORT);
    }

    private static String name(Options options, String key, String fallback) {
        String name = options.text(key).filter(text -> !text.isEmpty()).orElse(fallback);
        if (name.indexOf(0) >= 0) {
            throw new ConfigException(options.path() + "." + key + " has a zero byte, which no name can have");
        }
        return name;
    }
}
