package org.gearsloth.bench;

import static java.util.concurrent.TimeUnit.HOURS;

import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import org.gearsloth.testkit.Await;

/**
 * gearslothd on a store full of future tasks and of records, taking turns with two on empty stores. Each has a
 * server of its own.
 *
 * @param pruningRate on an empty store whose history is so short that it prunes, as the full one must
 */
record FullStore(
        Rate rate, Rate emptyRate, Rate pruningRate, Duration ready, Duration emptyReady, List<Database.Plan> plans) {
    /** The history's default limit. */
    static final int MOST_RECORDS = 1_000_000;

    private static final int FEW_RECORDS = 10_000;

    /** The stores are filled at the same time, since each takes one core, and all before any is measured. */
    static void measure(Run run) {
        Settings settings = run.settings;
        run.part("full stores", (all, scope) -> {
            ExecutorService threads = scope.threads(settings.engines().size());
            Map<Engine, Filling> fillings = new EnumMap<>(Engine.class);
            for (Engine engine : settings.engines()) {
                Scope own = scope.own(new Scope());
                fillings.put(engine, new Filling(own, threads.submit(() -> fill(run, engine, own))));
            }
            threads.shutdown();
            threads.awaitTermination(1, HOURS);
            fillings.forEach((engine, filling) -> run.part(name(settings, engine), (name, inner) -> {
                inner.own(filling.scope());
                compare(run, name, inner, filling.database().get(), engine);
            }));
        });
    }

    private record Filling(Scope scope, Future<Database> database) {}

    private static String name(Settings settings, Engine engine) {
        return "gearslothd on " + engine.title + ", " + Text.whole(settings.stored()) + " stored";
    }

    private static Database fill(Run run, Engine engine, Scope scope) throws Exception {
        Database database = engine.create(scope);
        Backlog.fill(run.settings, database);
        run.progress("  " + engine.title + " is full");
        return database;
    }

    private static void compare(Run run, String name, Scope scope, Database fullStore, Engine engine) throws Exception {
        Database emptyStore = engine.create(scope);
        Database pruningStore = engine.create(scope);
        Trials fullTrials = new Trials(run.settings);
        Trials emptyTrials = new Trials(run.settings);
        Trials pruningTrials = new Trials(run.settings);
        Gearsloth onFull = new Gearsloth(scope, fullStore, Installation.SINGLE, fullTrials.arrivals());
        Gearsloth onEmpty = new Gearsloth(scope, emptyStore, Installation.SINGLE, emptyTrials.arrivals());
        Gearsloth onPruning = new Gearsloth(
                scope,
                pruningStore,
                Installation.SINGLE.withHistory("{\"rows\":" + FEW_RECORDS + "}"),
                pruningTrials.arrivals());
        Duration ready = onFull.daemons().get(0).timeToReady();
        Duration emptyReady = onEmpty.daemons().get(0).timeToReady();
        fullTrials.warmUp(onFull, Trials.JVM_WARM_UP);
        awaitPruning(fullStore, MOST_RECORDS);
        pruningTrials.warmUp(onPruning, Trials.JVM_WARM_UP);
        awaitPruning(pruningStore, FEW_RECORDS);
        emptyTrials.warmUp(onEmpty, Trials.JVM_WARM_UP);
        Entrant full = new Entrant(name, onFull, fullTrials);
        Entrant empty = new Entrant(name, onEmpty, emptyTrials);
        Entrant pruning = new Entrant(name, onPruning, pruningTrials);
        for (Entrant entrant : Turns.of(List.of(full, empty, pruning), Turns.ROUNDS)) {
            entrant.round();
            awaitPruning(pruningStore, FEW_RECORDS);
            awaitPruning(fullStore, MOST_RECORDS);
        }
        FullStore result =
                new FullStore(full.rate(), empty.rate(), pruning.rate(), ready, emptyReady, Backlog.plans(fullStore));
        run.report.add(name, result);
        run.targets.stored(name, result);
        run.memory(name, onFull);
    }

    /** What one store has left to prune is not to slow the next. */
    private static void awaitPruning(Database database, int kept) {
        String records = "SELECT SUM(records) FROM " + database.historyTable() + "_counts WHERE span = -1";
        Await.until("a pruned history", () -> database.number(records) <= kept);
    }
}
