package org.gearsloth.bench.contender;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Child;
import org.jspecify.annotations.Nullable;

/** Gearsloth as its launchers run it. As a contender, it submits to a function that has no policy. */
public final class Gearsloth implements Contender.Bulk, Contender.FanOut {
    /** A task that is due from this time on only fills the store, and nothing waits for it. */
    public static final long FAR_FUTURE = Instant.parse("2100-01-01T00:00:00Z").toEpochMilli();

    private final Installation installation;
    private final Application application;
    private final Database database;
    private final Path home;
    private final Contender.Bulk plain = new Tasks(Application.FUNCTION, payload -> null);
    private final List<Daemon> daemons = new ArrayList<>();

    public Gearsloth(Scope scope, Database database, Installation installation, Arrivals arrivals, String... flags) {
        this(scope, List.of(database), installation, arrivals, flags);
    }

    /** Starts the installation's daemons once for each of {@code nodes}, which all hold the same database. */
    public Gearsloth(Scope scope, List<Database> nodes, Installation installation, Arrivals arrivals, String... flags) {
        this.installation = installation;
        database = nodes.get(0);
        home = scope.folder();
        application = new Application(scope);
        application.serve(Application.FUNCTION, arrivals::note);
        for (Database node : nodes) {
            List<String> arguments = new ArrayList<>(installation.flags(node));
            arguments.addAll(List.of(flags));
            arguments.add(application.server.address().toString());
            for (String launcher : installation.launchers()) {
                daemons.add(scope.own(new Daemon(installation.program(launcher), arguments, scope.folder())));
            }
        }
    }

    public List<Daemon> daemons() {
        return daemons;
    }

    public ServerAddress jobServer() {
        return application.server.address();
    }

    /** The peak of resident memory, of all its processes together. */
    public double peakMebibytes() {
        return daemons.stream().mapToDouble(Daemon::peakMebibytes).sum();
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        return plain.submit(payload, due);
    }

    @Override
    public CompletableFuture<?> submitAll(List<String> payloads, long due) {
        return plain.submitAll(payloads, due);
    }

    @Override
    public CompletableFuture<?> submitFanOut(List<String> payloads) {
        return application.submit(Functions.SUBMIT, TaskJson.fanOut(payloads));
    }

    /** Submits one workflow whose steps run one after the other. */
    public CompletableFuture<?> submitChain(List<String> payloads) {
        return application.submit(Functions.SUBMIT, TaskJson.chain(payloads));
    }

    @Override
    public void settle() {
        plain.settle();
    }

    /** Gives the worker another function. */
    public void serve(String function, Consumer<byte[]> listener) {
        application.serve(function, listener);
    }

    /** Returns the way to submit to another function. */
    public Contender.Bulk function(String function) {
        return function(function, payload -> null);
    }

    /** The same, with each task in the group that its payload gives. */
    public Contender.Bulk function(String function, Function<String, @Nullable String> group) {
        return new Tasks(function, group);
    }

    /** Returns when every task has been sent or put in a queue. */
    public void awaitEmptyTimeline() {
        database.awaitNoRows("SELECT 1 FROM " + database.table() + " WHERE lane = ''");
    }

    /** Runs the {@code gearsloth} command on this store. */
    public void command(String... words) throws IOException {
        // Keeps the command from finding a file of this machine's own installation.
        Files.writeString(home.resolve("gearsloth.json"), "{}");
        List<String> line = new ArrayList<>(List.of(words));
        line.add(0, installation.program("gearsloth").toString());
        line.addAll(installation.flags(database));
        line.add("--servers={\"host\":\"127.0.0.1\",\"port\":" + application.server.port() + "}");
        try (Child child = Child.run(home, Map.of("HOME", home.toString()), line.toArray(String[]::new))) {
            if (child.awaitExit() != 0) {
                throw new IllegalStateException("cannot run " + child);
            }
        }
    }

    /** The tasks of one function, which may share the store with others. */
    private final class Tasks implements Contender.Bulk {
        private final String function;
        private final Function<String, @Nullable String> group;

        Tasks(String function, Function<String, @Nullable String> group) {
            this.function = function;
            this.group = group;
        }

        @Override
        public CompletableFuture<?> submit(String payload, long due) {
            return application.submit(Functions.SUBMIT, json(payload, due));
        }

        @Override
        public CompletableFuture<?> submitAll(List<String> payloads, long due) {
            return application.submit(
                    Functions.SUBMIT_MANY, TaskJson.array(payloads.stream().map(payload -> json(payload, due))));
        }

        /** A task that was sent lies in a lane of its function's deliveries. Release 1.1 leases it on the timeline. */
        @Override
        public void settle() {
            String rows = "SELECT 1 FROM " + database.table() + " WHERE func = '" + function + "'";
            database.awaitNoRows(rows + " AND lane IN ('L" + function + "', 'R" + function + "') UNION ALL " + rows
                    + " AND lane = '' AND due < " + FAR_FUTURE);
        }

        private String json(String payload, long due) {
            return TaskJson.task(function, payload, due, group.apply(payload));
        }
    }
}
