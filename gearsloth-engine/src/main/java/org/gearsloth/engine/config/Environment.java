package org.gearsloth.engine.config;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.internal.TextFile;
import org.gearsloth.gearman.ServerAddress;

/**
 * Reads settings from {@code GEARSLOTH_*} variables. Only known names are read, because Kubernetes makes others with
 * that prefix. No message shows a value, since any may be a secret.
 */
public record Environment(Map<String, String> variables) {
    private static final String PREFIX = "GEARSLOTH_";
    private static final String DB_URL = PREFIX + "DB_URL";
    private static final String DBOPT = PREFIX + "DBOPT";
    static final String DB_PASSWORD = PREFIX + "DB_PASSWORD";

    private static final Pattern URL_SCHEME = Pattern.compile("(?is)(?:jdbc:)?([a-z]+):.+");
    /** An IPv6 address starts with a bracket too. */
    private static final Pattern JSON_SERVERS = Pattern.compile("(?s)(\\{|\\[\\s*[{\\]\"]).*");

    /**
     * Gives a variable's value, or the content of the file that {@code NAME_FILE} names without its last line breaks.
     *
     * @throws ConfigException if both are set, or the file is unreadable or empty
     */
    public Optional<String> value(String name) {
        String direct = variables.getOrDefault(name, "");
        String file = variables.getOrDefault(name + "_FILE", "");
        if (file.isEmpty()) {
            return Optional.of(direct).filter(text -> !text.isEmpty());
        }
        if (!direct.isEmpty()) {
            throw new ConfigException("both " + name + " and " + name + "_FILE are set; keep one");
        }
        try {
            return Optional.of(TextFile.readValue(TextFile.path(file)));
        } catch (ConfigException e) {
            // What is clearly not a path may be the secret itself, given to the wrong variable.
            String cause = String.valueOf(e.getMessage());
            throw new ConfigException(
                    name + "_FILE: " + (file.matches("\\.{0,2}/.*") ? cause : cause.replace(file, "its file")));
        }
    }

    /** Gives one layer for each variable that is set. */
    List<Layer> layers() {
        List<Layer> layers = new ArrayList<>();
        for (String key : Layers.KEYS) {
            String name = PREFIX + key.toUpperCase(Locale.ROOT);
            trimmed(name).ifPresent(text -> layers.add(Layer.ofVariable(name, key, json(name, key, text))));
        }
        trimmed(DB_URL).ifPresent(url -> layers.addAll(database(url)));
        return layers;
    }

    private Optional<String> trimmed(String name) {
        return value(name).map(Layers::trim).filter(text -> !text.isEmpty());
    }

    private static JsonElement json(String name, String key, String text) {
        if (key.equals("dbopt")
                || (key.equals("servers") && JSON_SERVERS.matcher(text).matches())) {
            return Layer.parseValue(name, false, text);
        }
        if (key.equals("servers")) {
            return serverList(name, text);
        }
        if (Config.ROLES.contains(key) && text.matches("[01]")) {
            return new JsonPrimitive(text.equals("1"));
        }
        return new JsonPrimitive(text);
    }

    private static JsonArray serverList(String name, String text) {
        JsonArray servers = new JsonArray();
        for (String word : text.replace(',', ' ').strip().split("\\s+", -1)) {
            ServerAddress address;
            try {
                address = ServerEntry.argument(word);
            } catch (UsageException quotesTheValue) {
                throw new ConfigException(
                        name + " must be JSON, or job servers with commas between them, such as" + " host1,host2:4731");
            }
            JsonObject server = new JsonObject();
            server.addProperty("host", address.host());
            server.addProperty("port", address.port());
            servers.add(server);
        }
        return servers;
    }

    /** The URL picks the store and says where it is. {@code GEARSLOTH_DBOPT} may add other options. */
    private List<Layer> database(String url) {
        Matcher scheme = URL_SCHEME.matcher(url);
        String db = store(scheme.matches() ? scheme.group(1) : "")
                .orElseThrow(() -> new ConfigException(DB_URL
                        + " must start with postgres://, mysql://, jdbc:postgresql:, jdbc:mysql: or jdbc:sqlite:"));
        if (!trimmed(PREFIX + "DB")
                .map(named -> store(named).orElse(named))
                .orElse(db)
                .equals(db)) {
            throw new ConfigException(DB_URL + " is for " + db + ", but " + PREFIX + "DB names another store");
        }
        JsonElement given =
                trimmed(DBOPT).map(text -> Layer.parseValue(DBOPT, false, text)).orElseGet(JsonObject::new);
        if (!(given instanceof JsonObject dbopt)) {
            throw new ConfigException(DBOPT + " must be a JSON object if " + DB_URL + " is set");
        }
        if (db.equals("sqlite")) {
            dbopt.addProperty("db_name", url.substring(scheme.end(1) + 1));
        } else {
            dbopt.addProperty("url", url);
        }
        return List.of(Layer.ofVariable(DB_URL, "db", new JsonPrimitive(db)), Layer.ofVariable(DB_URL, "dbopt", dbopt));
    }

    private static Optional<String> store(String scheme) {
        return switch (scheme.toLowerCase(Locale.ROOT)) {
            case "postgres", "postgresql" -> Optional.of("postgresql");
            case "mysql", "mariadb" -> Optional.of("mysql");
            case "sqlite" -> Optional.of("sqlite");
            default -> Optional.empty();
        };
    }
}
