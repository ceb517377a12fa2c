package org.gearsloth.engine.daemon;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Clock;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.gearsloth.config.ConfigException;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.controller.Controllers;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.metrics.Counters;
import org.gearsloth.engine.metrics.Endpoint;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Meters;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.StopStage;
import org.gearsloth.store.StoreException;
import org.jspecify.annotations.Nullable;

/** Some roles at work in one process. */
public final class Daemon implements AutoCloseable {

    private final Context context;
    private final @Nullable Ledger ledger;
    private final @Nullable Endpoint endpoint;
    private final Map<String, Role.Running> running = new ConcurrentHashMap<>();

    private Daemon(Config config, Clock clock, @Nullable Ledger ledger) {
        this.ledger = ledger;
        if (config.metrics().isPresent()) {
            Counters counters = new Counters();
            context = new Context(config, clock, ledger, counters);
            endpoint = new Endpoint(config.metrics().get(), counters, context, ledger);
        } else {
            context = new Context(config, clock, ledger, Meters.NONE);
            endpoint = null;
        }
    }

    /**
     * Starts the roles. A job server or a database that is merely down is waited for.
     *
     * @throws ConfigException if the configuration cannot work
     * @throws StoreException if the database is broken
     */
    static Daemon start(Config config, List<Role> roles, Clock clock) {
        return start(config, roles, clock, () -> Ledgers.openProbed(config.db(), config.dbopt(), clock));
    }

    /** The same on a ledger of the caller's, which is asked for only if a role needs it. */
    public static Daemon start(Config config, List<Role> roles, Clock clock, Supplier<Ledger> ledgers) {
        boolean stored = roles.stream().anyMatch(role -> !role.name().equals("controller"));
        // All that can fail comes before the database's first use, which may upgrade it.
        if (roles.stream().anyMatch(role -> role.name().equals("runner"))) {
            Controllers.defaultFunction(config);
        }
        roles.forEach(role -> role.check(config));
        Ledger ledger = stored ? ledgers.get() : null;
        Daemon daemon = null;
        try {
            daemon = new Daemon(config, clock, ledger);
            daemon.begin(roles);
            return daemon;
        } catch (RuntimeException e) {
            // An application that embeds the roles lives on.
            if (daemon != null) {
                daemon.close();
            } else if (ledger != null) {
                ledger.close();
            }
            throw e;
        }
    }

    /** The roles of these names, in the order that a task meets them. */
    public static List<Role> roles(Set<String> names, Supplier<Role> controller) {
        return Config.ROLES.stream()
                .filter(names::contains)
                .map(name -> name.equals("controller") ? controller.get() : installed(name))
                .toList();
    }

    /** Stops without repeating or losing a task, in under nine seconds while the servers answer. */
    @Override
    public void close() {
        long start = System.nanoTime();
        if (endpoint != null) {
            endpoint.readiness().stopping();
        }
        for (StopStage stage : StopStage.values()) {
            Role.Running role = running.remove(stage.role());
            if (role != null) {
                role.stop(new Countdown(start + MILLISECONDS.toNanos(stage.deadlineMillis())));
            }
        }
        if (endpoint != null) {
            endpoint.close();
        }
        context.close();
        if (ledger != null) {
            ledger.close();
        }
    }

    private void begin(List<Role> roles) {
        if (ledger != null) {
            check(ledger);
        }
        context.client().connect();
        roles.forEach(role -> running.put(role.name(), role.start(context)));
        if (endpoint != null) {
            endpoint.readiness()
                    .started(running.containsKey("injector")
                            && context.config().http().isPresent());
        }
    }

    private static Role installed(String name) {
        for (Role role : ServiceLoader.load(Role.class)) {
            if (role.name().equals(name)) {
                return role;
            }
        }
        throw new ConfigException("The " + name + " is not installed: its jar, gearsloth-" + name + ", is missing");
    }

    private static void check(Ledger ledger) {
        try {
            ledger.check();
        } catch (StoreException e) {
            if (e.kind() == StoreException.Kind.BROKEN) {
                throw e;
            }
        }
    }
}
