package org.gearsloth.stores.postgresql;

import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.internal.Pem;
import org.gearsloth.stores.server.Endpoint;
import org.gearsloth.stores.server.Tls;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGProperty;

/**
 * What the parameters of a URL ask for. The driver passes over a name that it does not know, and verifies a server less
 * often than libpq does. So each parameter is honoured here, or else refused or warned of.
 *
 * @param properties by the driver's names
 * @param tls set if the driver cannot do the TLS that is asked for
 * @param needsPrimary whether even a single host must take writes
 */
record UrlParameters(
        Map<String, String> properties, @Nullable Tls tls, List<String> searchPath, boolean needsPrimary) {
    private static final Map<String, String> DRIVERS_NAMES = Map.of(
            "connect_timeout", "connectTimeout",
            "application_name", "ApplicationName",
            "channel_binding", "channelBinding",
            "require_auth", "requireAuth",
            "sslnegotiation", "sslNegotiation",
            "gssencmode", "gssEncMode",
            "target_session_attrs", "targetServerType",
            "schema", "currentSchema");
    /** These ask for what the store does anyway. */
    private static final Pattern ALREADY_SO = Pattern.compile(
            "sslcompression=0|sslsni=1|keepalives=1|client_encoding=(?i:utf-?8)|gssEncMode=(allow|prefer)"
                    + "|targetServerType=(any|preferPrimary)");
    /** The driver knows these, but the store makes the sockets and chooses among the hosts. */
    private static final Set<String> TAKEN_OVER =
            Set.of("socketFactory", "loadBalanceHosts", "targetServerType", "localSocketAddress", "service");

    /** {@code option} names the URL in messages. {@code fixed} is the properties that the store sets for itself. */
    static UrlParameters of(String option, Map<String, String> given, Map<String, String> fixed) {
        Map<String, String> properties = new HashMap<>();
        boolean needsPrimary = false;
        for (Map.Entry<String, String> parameter : given.entrySet()) {
            String name = DRIVERS_NAMES.getOrDefault(parameter.getKey(), parameter.getKey());
            String value = parameter.getValue();
            if (name.equals("targetServerType") && value.matches("read-write|primary|master")) {
                needsPrimary = true;
            } else if (PGProperty.forName(name) != null
                    && !TAKEN_OVER.contains(name)
                    && value.equals(fixed.getOrDefault(name, value))) {
                properties.put(name, value);
            } else if (!ALREADY_SO.matcher(name + "=" + value).matches()) {
                Endpoint.ignoreParameter(option, parameter.getKey(), value);
            }
        }
        // The driver would make the path a setting of the session, which a pooler refuses.
        List<String> searchPath = Stream.of(
                        Objects.toString(properties.remove("currentSchema"), "").split(",", -1))
                .map(schema -> schema.strip().replaceFirst("^\"(.*)\"$", "$1"))
                .filter(schema -> !schema.isEmpty())
                .toList();
        Tls tls = verifyAsLibpq(option, properties);
        return new UrlParameters(properties, tls, searchPath, needsPrimary);
    }

    /** Has the server's certificate verified whenever the URL names authorities. */
    private static @Nullable Tls verifyAsLibpq(String option, Map<String, String> properties) {
        String authorities = properties.get("sslrootcert");
        String mode = properties.getOrDefault("sslmode", "").toLowerCase(Locale.ROOT);
        if (authorities == null || mode.equals("disable")) {
            return null;
        }
        if (properties.containsKey("sslfactory")) {
            throw new ConfigException(option + " has both sslrootcert and an sslfactory, which would not use it");
        }
        if (!authorities.equals("system")) {
            if (mode.matches("allow|prefer|require") || (mode.isEmpty() && !properties.containsKey("ssl"))) {
                properties.put("sslmode", "verify-ca");
            }
            return null;
        }
        if (!mode.matches("|verify-full")) {
            throw new ConfigException(option + " has sslrootcert=system, which needs sslmode=verify-full");
        }
        properties.remove("sslrootcert");
        properties.put("sslmode", "require");
        return new Tls(Pem.context(null, pem(properties.remove("sslcert")), pem(properties.remove("sslkey"))), true);
    }

    private static @Nullable Pem pem(@Nullable String file) {
        return file == null ? null : Pem.read(Path.of(file));
    }
}
