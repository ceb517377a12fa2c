package org.gearsloth.engine.config;

import com.beust.jcommander.Parameter;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.gearman.ServerAddress;
import org.jspecify.annotations.Nullable;

/** The command line of {@code gearslothd} or of a single role. */
public final class CommandLine {
    private static final String ROLE_USAGE = """
            Roles (all four if none is picked):
              -i, --injector             accept tasks and store them
              -r, --runner               send due tasks to their controllers
              -c, --controller           call the workers, and retry
              -e, --ejector              delete finished tasks

            """;
    private static final String DAEMON_USAGE = """
                  --controllername NAME  the controller: retry (default), passthrough, a plug-in or a jar
                  --http [HOST:]PORT     let the injector serve the HTTP API there; on loopback if there is no host
                  --metrics [HOST:]PORT  serve metrics there; on loopback if there is no host
                  --classpath            print the class path to compile against, and exit
                  --version              print the version, and exit
              -h, --help                 print this help, and exit

            The arguments are job servers; the default is localhost:4730.
            Each key of the file can also be set in the environment, as GEARSLOTH_ and its name in capitals.
            """;

    private final String program;
    private final boolean picksRoles;
    private final SharedFlags shared;
    private final DaemonFlags daemon = new DaemonFlags();
    private final RoleFlags roles = new RoleFlags();
    private final List<ServerAddress> servers;

    CommandLine(String program, boolean picksRoles, String[] args, SharedFlags shared) {
        this.program = program;
        this.picksRoles = picksRoles;
        this.shared = shared;
        List<String> operands =
                picksRoles ? Arguments.parse(args, shared, daemon, roles) : Arguments.parse(args, shared, daemon);
        if (daemon.help || daemon.version) {
            servers = List.of();
            return;
        }
        // JSON that the shell split leaves stray arguments; the broken JSON is the error to report.
        shared.layers();
        List<ServerAddress> named = operands.stream().map(ServerEntry::argument).toList();
        servers = serversFlagIsLast(List.of(args), operands) ? List.of() : named;
    }

    /**
     * Reads the arguments, and no file yet.
     *
     * @param picksRoles whether {@code -i}, {@code -r}, {@code -c} and {@code -e} exist
     * @throws UsageException for a bad flag or argument
     */
    public static CommandLine parse(String program, boolean picksRoles, String[] args) {
        return new CommandLine(program, picksRoles, args, new SharedFlags());
    }

    public boolean help() {
        return daemon.help;
    }

    public boolean version() {
        return daemon.version;
    }

    /** The help text, ending in a line break. */
    public String usage() {
        return "Usage: " + program + " [OPTION]... [HOST[:PORT]]...\n\n" + (picksRoles ? ROLE_USAGE : "") + "Options:\n"
                + SharedFlags.USAGE + DAEMON_USAGE;
    }

    /**
     * Reads the file, applies the flags, and leaves logging configured, even if it fails.
     *
     * @throws UsageException for a bad value in a flag
     * @throws org.gearsloth.config.ConfigException for a bad or unreadable file
     */
    public Config config() {
        List<Layer> layers = new ArrayList<>();
        if (daemon.controllerName != null) {
            layers.add(Layer.ofText("controllername", daemon.controllerName));
        }
        if (daemon.metrics != null) {
            layers.add(Layer.ofText("metrics", daemon.metrics));
        }
        if (daemon.http != null) {
            layers.add(Layer.ofText("http", daemon.http));
        }
        // One role flag overrides all four role keys.
        if (roles.injector || roles.runner || roles.controller || roles.ejector) {
            layers.add(Layer.ofJson("injector", String.valueOf(roles.injector)));
            layers.add(Layer.ofJson("runner", String.valueOf(roles.runner)));
            layers.add(Layer.ofJson("controller", String.valueOf(roles.controller)));
            layers.add(Layer.ofJson("ejector", String.valueOf(roles.ejector)));
        }
        return shared.config(picksRoles, layers, servers);
    }

    /** Between {@code --servers} and servers as arguments, the later wins. */
    private static boolean serversFlagIsLast(List<String> args, List<String> operands) {
        int from = operands.isEmpty() ? 0 : args.lastIndexOf(operands.get(operands.size() - 1));
        return args.stream().skip(from).anyMatch(arg -> arg.equals("--servers") || arg.startsWith("--servers="));
    }

    private static final class DaemonFlags {
        @Parameter(names = {"-h", "--help"})
        boolean help;

        @Parameter(names = "--version")
        boolean version;

        @Parameter(names = {"--controllername", "--controller_name"})
        @Nullable
        String controllerName;

        @Parameter(names = "--metrics")
        @Nullable
        String metrics;

        @Parameter(names = "--http")
        @Nullable
        String http;
    }

    private static final class RoleFlags {
        @Parameter(names = {"-i", "--injector"})
        boolean injector;

        @Parameter(names = {"-r", "--runner"})
        boolean runner;

        @Parameter(names = {"-c", "--controller"})
        boolean controller;

        @Parameter(names = {"-e", "--ejector"})
        boolean ejector;
    }
}
