package org.gearsloth.stores.postgresql;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URL;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.config.ConfigException;
import org.gearsloth.stores.server.Address;
import org.jspecify.annotations.Nullable;

/**
 * A URL in the driver's form or in libpq's. The driver's own parser knows only the first, and logs what it cannot read,
 * password and all.
 *
 * @param parameters as they were written, with the account
 */
record PostgresqlUrl(List<Address> addresses, String database, Map<String, String> parameters) {
    private static final Pattern URL = Pattern.compile("(?<jdbc>jdbc:)?postgres(?:ql)?://"
            + "(?:(?<user>[^:@/?]*)(?::(?<password>[^@/?]*))?@)?(?<hosts>[^@/?]*)"
            + "(?:/(?<database>[^?@=]*))?(?:\\?(?<query>.*))?");
    private static final Pattern HOST = Pattern.compile("(?<host>\\[[^\\]]*]|[^:]*)(?::(?<port>\\d{1,5}))?");
    private static final Pattern PARAMETER = Pattern.compile("([\\w.-]+)(?:=(.*))?");

    /** {@code option} names the URL in a failure, which never quotes it. */
    static PostgresqlUrl parse(String option, String text) {
        ConfigException malformed = new ConfigException(option
                + " must have the form postgres://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE?NAME=VALUE or"
                + " jdbc:postgresql://HOST:PORT/DATABASE?NAME=VALUE, with special characters percent-encoded");
        Matcher url = URL.matcher(text.strip());
        if (!url.matches()) {
            throw malformed;
        }
        try {
            return read(url);
        } catch (IllegalArgumentException quotesTheUrl) {
            throw malformed;
        }
    }

    private static PostgresqlUrl read(Matcher url) {
        boolean jdbc = url.group("jdbc") != null;
        Map<String, String> parameters = new HashMap<>();
        parameters.put("user", decode(url.group("user"), false));
        parameters.put("password", decode(url.group("password"), false));
        for (String pair : Objects.toString(url.group("query"), "").split("&", -1)) {
            Matcher parameter = PARAMETER.matcher(pair);
            if (parameter.matches()) {
                String value = parameter.group(2) == null ? "true" : decode(parameter.group(2), jdbc);
                // After a wrong separator the password is part of another value, which an error may quote.
                require(parameter.group(1).endsWith("password") || !value.contains("password="));
                parameters.put(parameter.group(1), value);
            } else {
                require(pair.isEmpty());
            }
        }
        parameters.values().removeIf(String::isEmpty);
        List<Address> addresses = addresses(url.group("hosts"), parameters.remove("host"), parameters.remove("port"));
        String database = Objects.toString(parameters.remove("dbname"), decode(url.group("database"), jdbc));
        return new PostgresqlUrl(addresses, database, parameters);
    }

    /** As in libpq, the parameters {@code host} and {@code port} are lists too, and one port serves for every host. */
    private static List<Address> addresses(String authority, @Nullable String hostList, @Nullable String portList) {
        List<String> hosts = new ArrayList<>();
        List<String> ports = new ArrayList<>();
        for (String entry : authority.split(",", -1)) {
            Matcher both = HOST.matcher(entry);
            require(both.matches());
            // In brackets, a percent sign starts the zone of an IPv6 address.
            hosts.add(entry.startsWith("[") ? both.group("host") : decode(both.group("host"), false));
            ports.add(Objects.toString(both.group("port"), ""));
        }
        hosts = hostList == null ? hosts : List.of(hostList.split(",", -1));
        ports = portList == null ? ports : List.of(portList.split(",", -1));
        require(ports.size() == 1 || ports.size() == hosts.size());
        List<Address> addresses = new ArrayList<>();
        for (int i = 0; i < hosts.size(); i++) {
            String host = hosts.get(i).isEmpty() ? "localhost" : hosts.get(i);
            String digits = ports.get(ports.size() == 1 ? 0 : i);
            int port = digits.isEmpty() ? PostgresqlSettings.PORT : Integer.parseInt(digits);
            require(Address.isPort(port));
            addresses.add(
                    PostgresqlSettings.isSocketFolder(host)
                            ? new Address(host, port)
                            : Address.of(host, port).orElseThrow(IllegalArgumentException::new));
        }
        return addresses;
    }

    /** To the driver a plus is a space, and to libpq it is a plus. */
    private static String decode(@Nullable String part, boolean plusIsSpace) {
        return part == null ? "" : URLDecoder.decode(plusIsSpace ? part : part.replace("+", "%2B"), UTF_8);
    }

    private static void require(boolean condition) {
        if (!condition) {
            throw new IllegalArgumentException();
        }
    }
}
