package org.gearsloth.stores.postgresql;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.stores.server.Endpoint;
import org.gearsloth.stores.server.Tls;
import org.jspecify.annotations.Nullable;

/**
 * A store's options, checked.
 *
 * @param schema the schema, or the empty text for the first on the account's search path
 * @param properties what the driver takes, the password included
 */
record PostgresqlSettings(
        String host,
        int port,
        String database,
        String schema,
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
                : new PostgresqlUrl(Endpoint.host(options), Endpoint.port(options, PORT), "", Map.of());
        Map<String, String> properties = new HashMap<>(url.properties());
        options.text("user").ifPresent(user -> properties.put("user", user));
        options.text("password").ifPresent(password -> properties.put("password", password));
        properties.putIfAbsent("ApplicationName", "gearsloth");
        Tls tls = Tls.of(options);
        if (options.has("ssl")) {
            properties.put("sslmode", tls == null ? "disable" : "require");
        }
        String seconds = properties.getOrDefault("connectTimeout", "");
        int connectMillis =
                Endpoint.connectMillis(options, seconds.matches("\\d{1,6}") ? 1000 * Long.parseLong(seconds) : 0);
        // For the handshake; a connection that is made gets the timeout of a call.
        properties.put("socketTimeout", Long.toString((connectMillis + 999L) / 1000));
        properties.putAll(FIXED);
        // The driver would make it a setting of the session, which a pooler refuses.
        String schema = Objects.toString(properties.remove("currentSchema"), "");
        return new PostgresqlSettings(
                url.host(),
                url.port(),
                name(options, "database", url.database().isEmpty() ? "gearsloth" : url.database()),
                name(options, "schema", schema),
                Map.copyOf(properties),
                tls,
                connectMillis,
                Endpoint.connectionLimit(options));
    }

    String address() {
        return (host.contains(":") ? "[" + host + "]" : host) + ":" + port;
    }

    /** Names the database in messages, without any secret. */
    @Override
    public String toString() {
        return "PostgreSQL database " + database + (schema.isEmpty() ? "" : ", schema " + schema + ",") + " at "
                + address();
    }

    private static String name(Options options, String key, String fallback) {
        String name = options.text(key).filter(text -> !text.isEmpty()).orElse(fallback);
        if (name.indexOf(0) >= 0) {
            throw new ConfigException(options.path() + "." + key + " has a zero byte, which no name can have");
        }
        return name;
    }
}
