package org.gearsloth.engine.daemon;

import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.ServiceConfigurationError;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.gearsloth.config.ConfigException;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.config.CommandLine;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.config.Logs;
import org.gearsloth.engine.config.Printable;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.controller.ControllerRole;
import org.gearsloth.engine.controller.Controllers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.store.StoreException;
import org.tinylog.Logger;

/** The entry point of every daemon. The launcher gives its own name as the first argument. */
public final class Main {
    private static final Duration STOP_LIMIT = Duration.ofMillis(9300);
    private static final String ALL_ROLES = "gearslothd";
    private static final Map<String, String> CONTROLLERS =
            Map.of("gearsloth-controller-retry", "retry", "gearsloth-passthrough-controller", "passthrough");

    private Main() {}

    public static void main(String[] args) {
        String program = args[0];
        // A process that has lost a thread would look alive and do nothing.
        Thread.setDefaultUncaughtExceptionHandler((thread, error) -> {
            try {
                Logger.error(error, "Exiting, because thread {} died", thread.getName());
            } finally {
                Runtime.getRuntime().halt(1);
            }
        });
        try {
            CommandLine line =
                    CommandLine.parse(program, program.equals(ALL_ROLES), Arrays.copyOfRange(args, 1, args.length));
            if (line.help()) {
                System.out.print(line.usage());
            } else if (line.version()) {
                System.out.println(program + " " + version());
            } else {
                run(program, line.config(), new StandIn(List.of(args)));
            }
        } catch (UsageException e) {
            exit(2, program + ": " + e.getMessage(), "Try '" + program + " --help'.");
        } catch (ConfigException | StoreException | ServiceConfigurationError e) {
            exit(1, program + ": " + e.getMessage());
        }
    }

    public static String version() {
        return Objects.requireNonNullElse(Main.class.getPackage().getImplementationVersion(), "unknown");
    }

    private static void run(String program, Config given, StandIn standIn) {
        Config config = StandIn.isThisProcess() ? given.withoutMetrics() : given;
        List<Role> roles = roles(program, config, standIn);
        // The hook is in place before any job is taken, so that an early signal also stops cleanly.
        CompletableFuture<Daemon> started = new CompletableFuture<>();
        Thread hook = new Thread(() -> stop(started), "shutdown");
        Runtime.getRuntime().addShutdownHook(hook);
        try {
            started.complete(Daemon.start(config, roles, Clock.system(ZoneId.systemDefault())));
        } catch (RuntimeException | ServiceConfigurationError e) {
            Runtime.getRuntime().removeShutdownHook(hook);
            throw e;
        }
        StandIn.deleteOwnCopies();
        Logger.info(
                "{} {} started as {}, for {}",
                program,
                version(),
                roles.stream().map(Role::name).collect(Collectors.joining(", ")),
                config.servers().stream().map(Object::toString).collect(Collectors.joining(", ")));
    }

    private static List<Role> roles(String program, Config config, StandIn standIn) {
        String own = CONTROLLERS.get(program);
        Supplier<Controller> controller = () -> own != null ? Controllers.named(own) : Controllers.of(config);
        if (StandIn.isThisProcess()) {
            return List.of(ControllerRole.standIn(controller.get(), () -> System.exit(0)));
        }
        Set<String> names = program.equals(ALL_ROLES)
                ? config.roles()
                : Set.of(own != null ? "controller" : program.substring("gearsloth-".length()));
        return Daemon.roles(names, () -> new ControllerRole(controller.get(), standIn));
    }

    private static void stop(CompletableFuture<Daemon> started) {
        Countdown time = Countdown.of(STOP_LIMIT);
        Logger.debug("Stopping");
        CompletableFuture<Void> stopped =
                started.thenAcceptAsync(Daemon::close, work -> new Thread(work, "stopping").start());
        time.await(stopped);
        Logger.info(stopped.isDone() ? "Stopped" : "Stopped, without waiting longer for a server");
        // The JVM would report a requested stop as a failure, 143.
        Runtime.getRuntime().halt(0);
    }

    private static void exit(int code, String... lines) {
        if (Logs.areJson()) {
            Logger.error("{}", lines[0]);
        } else {
            Stream.of(lines).map(Printable::escape).forEach(System.err::println);
        }
        System.exit(code);
    }
}
