package org.gearsloth.engine.config;

import com.beust.jcommander.Parameter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.config.internal.TextFile;
import org.gearsloth.gearman.ServerAddress;
import org.jspecify.annotations.Nullable;

/** The flags of every command. {@link Arguments} fills them. */
public final class SharedFlags {
    /** The lines that describe these flags in a command's help. */
    public static final String USAGE = """
              -f, --file FILE            read this file instead of looking for gearsloth.json
                  --conf JSON            settings that override the file
                  --db NAME              the store: sqlite (default), mysql, postgresql,
                                         composite or a plug-in
                  --dbopt JSON           the store's options
                  --servers JSON         job servers, as [{"host": "a", "port": 4730}, ...]
                  --log-format FORMAT    text (default), or json for one object a line
              -v, --verbose              log connections and tasks; twice for detail
            """;

    private final List<Path> places;
    private final Environment environment;

    @Parameter(names = {"-f", "--file"})
    private @Nullable String file;

    @Parameter(names = "--conf")
    private @Nullable String conf;

    @Parameter(names = "--db")
    private @Nullable String db;

    @Parameter(names = "--dbopt")
    private @Nullable String dbopt;

    @Parameter(names = "--servers")
    private @Nullable String servers;

    @Parameter(names = "--log-format")
    private @Nullable String logFormat;

    private int verbosity;

    /** Looks for {@code gearsloth.json} in the usual places. */
    public SharedFlags() {
        this(usualPlaces(System.getenv("HOME"), System.getProperty("gearsloth.home")), System.getenv());
    }

    /** Looks for {@code gearsloth.json} in these directories, in order. */
    SharedFlags(List<Path> places, Map<String, String> variables) {
        environment = new Environment(variables);
        this.places = List.copyOf(places);
    }

    // Boxed, since JCommander skips a setter of a plain boolean that has no getter.
    @Parameter(names = {"-v", "--verbose"})
    void setVerbose(Boolean given) {
        verbosity++;
    }

    /** Reads the file and the environment, applies the flags, and leaves logging configured, even if it fails. */
    public Config config() {
        return config(false, List.of(), List.of());
    }

    Config config(boolean picksRoles, List<Layer> moreFlags, List<ServerAddress> serverArguments) {
        Layers merged;
        int verbose = verbosity;
        // Even a failure to read the settings is logged in the format that was asked for, as far as that is known.
        boolean json = "json"
                .equalsIgnoreCase(
                        logFormat != null ? logFormat : environment.variables().get("GEARSLOTH_LOG_FORMAT"));
        try {
            List<Layer> flags = layers();
            List<Layer> layers = new ArrayList<>();
            findFile().ifPresent(found -> layers.add(Layer.ofFile(found)));
            layers.addAll(environment.layers());
            layers.addAll(flags);
            layers.addAll(moreFlags);
            merged = new Layers(
                    layers, environment.value(Environment.DB_PASSWORD).orElse(null));
            json = merged.logsJson();
            verbose = merged.verbose();
        } finally {
            // The first log line fixes tinylog's settings, so nothing above may log.
            Logs.configure(verbose, json);
        }
        return merged.config(picksRoles, serverArguments);
    }

    /** The flags as layers, weakest first. */
    List<Layer> layers() {
        List<Layer> layers = new ArrayList<>();
        if (conf != null) {
            layers.add(Layer.ofConf("--conf", conf));
        }
        if (db != null) {
            layers.add(Layer.ofText("db", db));
        }
        if (dbopt != null) {
            layers.add(Layer.ofJson("dbopt", dbopt));
        }
        if (servers != null) {
            layers.add(Layer.ofJson("servers", servers));
        }
        if (logFormat != null) {
            layers.add(Layer.ofText("log_format", logFormat));
        }
        if (verbosity > 0) {
            layers.add(Layer.ofJson("verbose", String.valueOf(verbosity)));
        }
        return layers;
    }

    static List<Path> usualPlaces(@Nullable String home, @Nullable String install) {
        List<Path> places = new ArrayList<>();
        places.add(Path.of(""));
        if (home != null && !home.isEmpty()) {
            places.add(TextFile.path(home).resolve(".gearsloth"));
        }
        places.add(Path.of("/etc/gearsloth"));
        if (install != null && !install.isEmpty()) {
            places.add(TextFile.path(install));
        }
        return places;
    }

    /** The file that {@link #config()} reads. */
    public Optional<Path> findFile() {
        if (file != null) {
            return Optional.of(TextFile.path(file));
        }
        return places.stream()
                .map(place -> place.resolve("gearsloth.json").toAbsolutePath())
                .filter(Files::exists)
                .findFirst();
    }
}
