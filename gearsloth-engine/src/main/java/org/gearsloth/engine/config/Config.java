package org.gearsloth.engine.config;

import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.config.Options;
import org.gearsloth.gearman.ServerAddress;

/**
 * The settings of one process, merged and checked.
 *
 * @param roles those picked among {@link #ROLES}, or all of them
 * @param verbose 0 logs at info, 1 at debug, more at trace
 * @param db the name of the store adapter
 * @param dbopt the adapter's options, which it checks itself
 * @param servers the job servers: at least one, and none twice
 * @param controllerName the controller's short name, such as {@code retry}
 * @param controllerJar the jar to load the controller from, if it was named by a path
 * @param controllerFunction {@code controllerfuncname}, if given
 * @param maxTaskBytes the size of the largest request
 * @param metrics where to serve metrics, if anywhere
 * @param http where an injector serves the HTTP API, if anywhere
 */
public record Config(
        Set<String> roles,
        int verbose,
        String db,
        Options dbopt,
        List<ServerAddress> servers,
        String controllerName,
        Optional<Path> controllerJar,
        Optional<String> controllerFunction,
        int maxTaskBytes,
        Optional<InetSocketAddress> metrics,
        Optional<HttpSettings> http) {
    /** Every role, in the order that a task meets them. */
    public static final List<String> ROLES = List.of("injector", "runner", "controller", "ejector");

    public Config {
        roles = Collections.unmodifiableSet(new LinkedHashSet<>(roles));
        servers = List.copyOf(servers);
    }

    /** Reads what a file would hold, and leaves logging alone. Any {@code servers} win over those in the text. */
    public static Config parse(String json, List<ServerAddress> servers) {
        return new Layers(List.of(Layer.parse("The configuration", false, json)), null).config(true, servers);
    }

    public Config withoutMetrics() {
        return new Config(
                roles,
                verbose,
                db,
                dbopt,
                servers,
                controllerName,
                controllerJar,
                controllerFunction,
                maxTaskBytes,
                Optional.empty(),
                http);
    }
}
