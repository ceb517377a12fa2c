package org.gearsloth.engine.config;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import java.net.InetSocketAddress;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.config.internal.Lenient;
import org.gearsloth.gearman.ServerAddress;
import org.jspecify.annotations.Nullable;

/** Merges the sources of settings. The last that has a top-level key gives its whole value, even for dbopt. */
final class Layers {
    private static final int DEFAULT_TASK_BYTES = 16 << 20;
    private static final int MAX_TASK_BYTES = 1 << 30;
    static final List<String> KEYS = List.of(
            "injector",
            "runner",
            "controller",
            "ejector",
            "verbose",
            "log_format",
            "db",
            "dbopt",
            "servers",
            "controller_name",
            "controllername",
            "controllerfuncname",
            "max_task_bytes",
            "metrics",
            "http",
            "http_token");

    private final List<Layer> layers;
    private final @Nullable String dbPassword;

    /** Takes the layers with the weakest first, and the database's password if the environment has one. */
    Layers(List<Layer> layers, @Nullable String dbPassword) {
        this.layers = List.copyOf(layers);
        this.dbPassword = dbPassword;
    }

    boolean logsJson() {
        return last(Layers::isJsonFormat, "log_format").orElse(false);
    }

    int verbose() {
        return last(Layers::verbosity, "verbose").orElse(0);
    }

    /** Builds the settings. This logs warnings, so logging must be set up by now. */
    Config config(boolean picksRoles, List<ServerAddress> serverArguments) {
        layers.forEach(layer -> layer.options().warnUnknown(KEYS.toArray(String[]::new)));
        ControllerChoice controller = last(
                        (options, key) -> ControllerChoice.of(name(options, key)), "controllername", "controller_name")
                .orElse(ControllerChoice.DEFAULT);
        Set<String> roles = roles(picksRoles);
        // Without the role, a module only names the function that its own process serves.
        if (controller.isModule() && picksRoles && roles.contains("controller")) {
            throw new ConfigException("controllername is a path to something other than a jar, and a Node module cannot"
                    + " be loaded. Run it as a program of its own that serves " + controller.name()
                    + "Controller, and start this daemon with -ire");
        }
        String db = last(Layers::name, "db").orElse("sqlite");
        return new Config(
                roles,
                verbose(),
                db,
                dbopt(db),
                serverArguments.isEmpty() ? servers() : ServerEntry.distinct(serverArguments),
                controller.name(),
                controller.jar(),
                last((options, key) -> trim(Lenient.withoutBlanks(options, key).text(key, "")), "controllerfuncname")
                        .filter(function -> !function.isEmpty()),
                last((options, key) -> (int) options.integer(key, 0, 1, MAX_TASK_BYTES), "max_task_bytes")
                        .orElse(DEFAULT_TASK_BYTES),
                last(Layers::listenAddress, "metrics"),
                last(Layers::listenAddress, "http")
                        .map(address -> new HttpSettings(
                                address, last(Layers::name, "http_token").orElse(null))));
    }

    /** The environment's password wins over that of the file or the URL, but not over one in a flag. */
    private Options dbopt(String db) {
        Options given = last(
                        (options, key) -> Lenient.withoutBlanks(options, key).child(key), "dbopt")
                .orElseGet(() -> Options.parse("dbopt", "{}"));
        if (dbPassword == null || db.equals("sqlite")) {
            return given;
        }
        if (db.equals("composite")) {
            throw new ConfigException(Environment.DB_PASSWORD + " cannot be used with a composite store; put the"
                    + " members' passwords in the file that GEARSLOTH_DBOPT_FILE names");
        }
        Optional<Layer> source = layers.stream()
                .filter(layer -> layer.options().has("dbopt"))
                .reduce((weaker, stronger) -> stronger)
                .filter(layer -> layer.options().isObject("dbopt"));
        JsonObject dbopt =
                source.map(layer -> layer.copyOf("dbopt").getAsJsonObject()).orElseGet(JsonObject::new);
        boolean inFlag = source.filter(Layer::isFlag).isPresent();
        for (JsonElement server : given.has("master")
                ? Arrays.asList(dbopt.get("master"), dbopt.get("slave"))
                : List.<JsonElement>of(dbopt)) {
            if (server instanceof JsonObject options && !(inFlag && options.has("password"))) {
                options.addProperty("password", dbPassword);
            }
        }
        return Options.parse("dbopt", dbopt.toString());
    }

    private static InetSocketAddress listenAddress(Options options, String key) {
        return ListenAddress.parse(key, name(options, key));
    }

    private static boolean isJsonFormat(Options options, String key) {
        String format = name(options, key).toLowerCase(Locale.ROOT);
        if (!format.equals("json") && !format.equals("text")) {
            throw new ConfigException(key + " must be text or json");
        }
        return format.equals("json");
    }

    private Set<String> roles(boolean picksRoles) {
        Set<String> picked = new LinkedHashSet<>();
        boolean mentioned = false;
        for (String role : Config.ROLES) {
            Optional<Boolean> on = last((options, key) -> options.flag(key, false), role);
            mentioned |= on.isPresent();
            if (on.orElse(false)) {
                picked.add(role);
            }
        }
        // Running all four would start the very role that was turned off.
        if (picked.isEmpty() && mentioned && picksRoles) {
            throw new ConfigException("the configuration turns roles off and none on;"
                    + " set injector, runner, controller or ejector to true, or pass -i, -r, -c or -e");
        }
        return picked.isEmpty() ? new LinkedHashSet<>(Config.ROLES) : picked;
    }

    private List<ServerAddress> servers() {
        // Certificates are read outside the layer: an unreadable file is no usage error, even if a flag named it.
        return last((options, key) -> ServerEntry.list(options.child(key)), "servers")
                .map(entries -> ServerEntry.distinct(
                        entries.stream().map(ServerEntry::load).toList()))
                .orElse(List.of(ServerAddress.DEFAULT));
    }

    private <T> Optional<T> last(BiFunction<Options, String, T> reader, String... spellings) {
        for (int i = layers.size() - 1; i >= 0; i--) {
            for (String key : spellings) {
                if (layers.get(i).options().has(key)) {
                    return Optional.of(layers.get(i).read(options -> reader.apply(options, key)));
                }
            }
        }
        return Optional.empty();
    }

    private static int verbosity(Options options, String key) {
        try {
            return Lenient.withoutBlanks(options, key).flag(key, false) ? 1 : 0;
        } catch (ConfigException notBoolean) {
            return (int) options.integer(key, 0, 0, Integer.MAX_VALUE);
        }
    }

    private static String name(Options options, String key) {
        String name = trim(options.text(key, ""));
        if (name.isEmpty()) {
            throw new ConfigException(key + " must not be empty");
        }
        return name;
    }

    /** Strips spaces, including the no-break ones of pasted text. */
    static String trim(String text) {
        int start = 0;
        int end = text.length();
        while (start < end && isSpace(text.charAt(start))) {
            start++;
        }
        while (end > start && isSpace(text.charAt(end - 1))) {
            end--;
        }
        return text.substring(start, end);
    }

    private static boolean isSpace(char c) {
        return Character.isWhitespace(c) || Character.isSpaceChar(c);
    }
}
