package org.gearsloth.bench;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.gearsloth.gearman.Request;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Child;
import org.jspecify.annotations.Nullable;

/** Gearsloth as its launchers run it. */
final class Gearsloth implements Contender.Timed, Contender.Bulk {
    private final Installation installation;
    private final Application application;
    private final Database database;
    private final Path home;
    private final Tasks ungrouped = new Tasks(Application.FUNCTION, () -> null, "");
    private final List<Daemon> daemons = new ArrayList<>();

    Gearsloth(Scope scope, Database database, Installation installation, Arrivals arrivals, String... flags) {
        this(scope, List.of(database), installation, arrivals, flags);
    }

    /** Starts the installation's daemons once for each of {@code nodes}, which all hold the same database. */
    Gearsloth(Scope scope, List<Database> nodes, Installation installation, Arrivals arrivals, String... flags) {
        this.installation = installation;
        database = nodes.get(0);
        home = scope.folder();
        application = new Application(scope, List.of(), arrivals);
        for (Database node : nodes) {
            List<String> arguments = new ArrayList<>(installation.flags(node));
            arguments.addAll(List.of(flags));
            arguments.add(application.server.address().toString());
            for (String launcher : installation.launchers()) {
                daemons.add(scope.own(new Daemon(installation.program(launcher), arguments, scope.folder())));
            }
        }
    }

    List<Daemon> daemons() {
        return daemons;
    }

    ServerAddress jobServer() {
        return application.server.address();
    }

    double peakMebibytes() {
        return daemons.stream().mapToDouble(Daemon::peakMebibytes).sum();
    }

    @Override
    public CompletableFuture<?> submit(String payload) {
        return ungrouped.submit(payload);
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        return ungrouped.submit(payload, due);
    }

    @Override
    public CompletableFuture<?> submitAll(List<String> payloads) {
        return application.submit(Request.of(Functions.SUBMIT_MANY, tasks(payloads)));
    }

    @Override
    public void settle() {
        ungrouped.settle();
    }

    /** Gives the worker another function, and returns the way to submit to it. */
    Contender.Timed serve(String function, Arrivals arrivals) {
        application.serve(function, arrivals);
        return new Tasks(function, () -> null, "");
    }

    Contender.Timed inGroup(String group) {
        return new Tasks(Application.FUNCTION, () -> group, " AND task_group = '" + group + "'");
    }

    Contender.Timed inGroups(Supplier<@Nullable String> nextGroup) {
        return new Tasks(Application.FUNCTION, nextGroup, "");
    }

    CompletableFuture<?> submitTo(String function, String payload) {
        return delay(function, null, payload, "");
    }

    CompletableFuture<?> submitEndless(String function, @Nullable String group) {
        return delay(function, group, Application.ENDLESS, "");
    }

    /** How many of those the worker has started. */
    int endlessJobs() {
        return application.endlessJobs();
    }

    /** Returns when every task has been sent or put in a queue. */
    void awaitEmptyTimeline() {
        database.awaitNoRows("SELECT 1 FROM " + database.table() + " WHERE lane = ''");
    }

    void apply(String deployment) throws IOException {
        command(
                "apply",
                Files.writeString(home.resolve("deployment.json"), deployment).toString());
    }

    /** Runs the {@code gearsloth} command on this store. */
    void command(String... words) throws IOException {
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

    private CompletableFuture<?> delay(String function, @Nullable String group, String payload, String more) {
        return application.submit(Request.of(Functions.SUBMIT, task(function, group, payload, more)));
    }

    /** The JSON of a task that is due now. */
    static String task(String payload) {
        return task(Application.FUNCTION, null, payload, "");
    }

    static String tasks(List<String> payloads) {
        return payloads.stream().map(Gearsloth::task).collect(joining(",", "[", "]"));
    }

    private static String task(String function, @Nullable String group, String payload, String more) {
        String options = group == null ? "" : ",\"gearsloth\":{\"group\":\"" + group + "\"}";
        return "{\"func_name\":\"" + function + "\",\"payload\":\"" + payload + "\"" + more + options + "}";
    }

    /** The tasks of one trial, which may share the store with others. */
    private final class Tasks implements Contender.Timed {
        private final String function;
        private final Supplier<@Nullable String> nextGroup;

        /** SQL that tells them from the function's other tasks. */
        private final String condition;

        Tasks(String function, Supplier<@Nullable String> nextGroup, String condition) {
            this.function = function;
            this.nextGroup = nextGroup;
            this.condition = condition;
        }

        @Override
        public CompletableFuture<?> submit(String payload) {
            return delay(function, nextGroup.get(), payload, "");
        }

        @Override
        public CompletableFuture<?> submit(String payload, long due) {
            return delay(function, nextGroup.get(), payload, ",\"at\":" + due);
        }

        /** Until it is struck off, a sent task lies in its function's lane of deliveries, or leased on the timeline. */
        @Override
        public void settle() {
            String rows = "SELECT 1 FROM " + database.table() + " WHERE func = '" + function + "'" + condition;
            database.awaitNoRows(rows + " AND lane = 'R" + function + "' UNION ALL " + rows
                    + " AND lane = '' AND due < " + Backlog.HORIZON);
        }
    }
}
