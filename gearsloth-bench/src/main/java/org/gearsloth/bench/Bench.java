package org.gearsloth.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** The program behind {@code make bench}. */
public final class Bench {
    private final Run run;
    private final Settings settings;
    private final Report report;
    private final Targets targets;

    private Bench(Run run) {
        this.run = run;
        settings = run.settings;
        report = run.report;
        targets = run.targets;
    }

    /**
     * Runs in the root of a checkout, and exits 1 if a contender failed. A missed target is no failure.
     *
     * @param arguments none; the settings come from the environment
     * @throws IOException if the report cannot be written
     */
    public static void main(String[] arguments) throws IOException {
        try {
            Path folder = Files.createDirectories(Path.of("target"));
            Run run = new Run(Settings.of(System.getenv()), Machine.describe(), folder);
            new Bench(run).measure();
            run.save();
            System.out.println("\n" + run.report.markdown(run.targets));
            run.progress("wrote bench.md and bench.svg to " + folder);
            System.exit(run.hasFailed() ? 1 : 0);
        } catch (IllegalArgumentException e) {
            System.err.println("bench: " + e.getMessage());
            System.exit(2);
        }
    }

    private void measure() {
        if (settings.wants(Part.PEERS, Part.RELEASE, Part.SINGLE, Part.BULK, Part.SEPARATE)) {
            run.part("plain gearmand, nothing stored", this::plain);
            settings.engines().forEach(engine -> Race.measure(run, engine));
        }
        onEach(Part.HTTP, this::http);
        if (settings.wants(Part.CLUSTER) && settings.engines().contains(Engine.MYSQL)) {
            run.part("three gearslothd on Galera", (name, scope) -> report.add(ClusterRates.measure(settings, scope)));
        }
        onEach(Part.LATENESS, engine -> Punctuality.measure(run, engine));
        if (settings.wants(Part.BACKLOG)) {
            SlowWorkers.measurePlain(run);
            settings.engines().forEach(engine -> SlowWorkers.measure(run, engine));
        }
        if (settings.wants(Part.STORED)) {
            FullStore.measure(run);
        }
        onEach(Part.LIMITS, this::limits);
        onEach(Part.RETENTION, this::retention);
        if (settings.wants(Part.IDLE)) {
            run.part("idle processes", this::idle);
        }
    }

    private void onEach(Part part, Consumer<Engine> measurement) {
        if (settings.wants(part)) {
            settings.engines().forEach(measurement);
        }
    }

    private void plain(String name, Scope scope) throws Exception {
        Trials trials = new Trials(settings);
        // The client and the worker are cold.
        Rate rate = trials.throughput(GearmanQueue.plain(scope, trials.arrivals()), Trials.JVM_WARM_UP);
        report.add(new Score(name, Score.Kind.YARDSTICK, rate, null, null, null));
    }

    private void http(Engine engine) {
        run.part("gearslothd on " + engine.title + ", through HTTP", (name, scope) -> {
            HttpRates rates = HttpRates.measure(settings, scope, engine.create(scope));
            report.add(name, rates);
            targets.http(name, rates);
        });
    }

    private void limits(Engine engine) {
        run.part(limitsCase(engine, "%s groups", Limits.GROUPS), (name, scope) -> {
            double rate = Limits.manyGroups(settings, scope, engine.create(scope));
            report.manyGroups(name, rate);
            targets.manyGroups(name, engine, rate);
        });
        run.part(limitsCase(engine, "beside %s tasks of a full group", Limits.HELD), (name, scope) -> {
            Limits.Pair<Limits.Neighbour> pair = Limits.fullGroup(settings, engine.create(scope));
            report.fullGroup(name, pair);
            targets.fullGroup(name, pair);
        });
        run.part(limitsCase(engine, "beside %s functions with policies", Limits.FUNCTIONS), (name, scope) -> {
            Limits.Pair<Rate> pair = Limits.manyPolicies(settings, scope, engine.create(scope));
            report.manyPolicies(name, pair);
            targets.manyPolicies(name, pair);
        });
    }

    private String limitsCase(Engine engine, String pattern, int size) {
        return engine.title + ", " + pattern.replace("%s", Text.whole(settings.scale(size)));
    }

    private void retention(Engine engine) {
        boolean open = settings.openTransaction() && engine == Engine.POSTGRESQL;
        run.part(
                "gearslothd on " + engine.title + (open ? ", beside an open transaction" : ""),
                (name, scope) -> Retention.measure(settings, scope, engine.create(scope), open, minute -> {
                    run.progress(minute.describe());
                    report.add(name, minute);
                    run.save();
                }));
    }

    private void idle(String name, Scope scope) throws Exception {
        List<Idling> all = Idling.measure(settings, scope);
        all.forEach(report::add);
        for (Engine engine : settings.engines()) {
            targets.idle(
                    all.stream().filter(process -> process.engine() == engine).toList());
        }
    }
}
