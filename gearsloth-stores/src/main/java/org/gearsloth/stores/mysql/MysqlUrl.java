package org.gearsloth.stores.mysql;

import com.mysql.cj.conf.ConnectionUrl;
import com.mysql.cj.conf.HostInfo;
import com.mysql.cj.conf.PropertyKey;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.regex.Pattern;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.internal.Pem;
import org.gearsloth.stores.server.Address;
import org.gearsloth.stores.server.Endpoint;
import org.gearsloth.stores.server.Tls;
import org.jspecify.annotations.Nullable;

/**
 * A URL in the form of MySQL's driver or of MariaDB's, or as hosted services print it.
 *
 * @param properties by the names of MySQL's driver, with the account and the database
 * @param authorities the file of the authorities that the server's certificate must come from
 */
record MysqlUrl(
        List<Address> addresses,
        Map<String, String> properties,
        @Nullable String authorities) {
    /** Whichever way of choosing a host the URL names, the store uses the first that takes writes. */
    private static final Pattern SCHEME =
            Pattern.compile("^(?i)(jdbc:)?(mysql|mariadb)(:(loadbalance|replication|sequential|failover))?://");

    /** {@code option} names the URL in a failure, which never quotes it. */
    static MysqlUrl parse(String option, String text, boolean userGivenApart) {
        String url = SCHEME.matcher(text.strip()).replaceFirst("jdbc:mysql://");
        ConfigException malformed = new ConfigException(option
                + " must have the form mysql://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE?NAME=VALUE or"
                + " jdbc:mysql://HOST:PORT/DATABASE?NAME=VALUE, with special characters percent-encoded");
        List<HostInfo> hosts;
        try {
            hosts = url.startsWith("jdbc:mysql://")
                    ? ConnectionUrl.getConnectionUrlInstance(url, new Properties())
                            .getHostsList()
                    : List.of();
        } catch (RuntimeException quotesTheUrl) {
            throw malformed;
        }
        HostInfo first = hosts.stream().findFirst().orElseThrow(() -> malformed);
        String user = Objects.toString(first.getUser(), "");
        // An @ that ends no user is the end of a password that was read as something else.
        if (first.getDatabase().contains("@") || (url.contains("@") && user.isEmpty() && !userGivenApart)) {
            throw malformed;
        }
        List<Address> addresses = hosts.stream()
                .map(host -> Address.of(host.getHost(), host.getPort()).orElseThrow(() -> malformed))
                .toList();
        Map<String, String> given = new HashMap<>(first.getHostProperties());
        given.values().removeIf(value -> value == null || value.isEmpty());
        if (given.keySet().stream().anyMatch(name -> !name.matches("[\\w.-]+"))) {
            throw malformed;
        }
        String authorities = given.remove("ssl-ca");
        Map<String, String> properties = translate(option, given);
        properties.put("user", user);
        properties.put("password", Objects.toString(first.getPassword(), ""));
        return new MysqlUrl(addresses, properties, authorities);
    }

    /** The TLS that the parameter {@code ssl-ca} asks for, as the {@code mysql} program understands it. */
    @Nullable
    Tls tls() {
        return authorities == null
                ? null
                : new Tls(
                        Pem.context(Pem.read(Path.of(authorities)), null, null),
                        "VERIFY_IDENTITY".equalsIgnoreCase(properties.get("sslMode")));
    }

    /** The driver passes over a name that it does not know, and would then connect without TLS. */
    private static Map<String, String> translate(String option, Map<String, String> given) {
        Map<String, String> properties = new HashMap<>();
        given.forEach((name, value) -> {
            if (name.matches("(?i)ssl[-_]?mode")) {
                properties.put("sslMode", value);
            } else if ((name + "=" + value)
                    .matches("(ssl|tls)=true|sslaccept=strict|ssl=\\{\"rejectUnauthorized\":true}")) {
                properties.putIfAbsent("sslMode", "VERIFY_IDENTITY");
            } else if (PropertyKey.fromValue(name) != null && !name.equals("socketFactory")) {
                properties.put(name, value);
            } else if (!(name + "=" + value).matches("(ssl|tls)=false")) {
                Endpoint.ignoreParameter(option, name, value);
            }
        });
        return properties;
    }
}
