package org.gearsloth.bench;

import static java.util.concurrent.TimeUnit.HOURS;

import java.time.Duration;
import java.util.ArrayList;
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

    private record Side(Database store, Trials trials, Gearsloth gearsloth) {
        static Side start(Run run, Scope scope, Database store, Installation installation) throws Exception {
            Trials trials = new Trials(run.settings);
            return new Side(store, trials, new Gearsloth(scope, store, installation, trials.arrivals()));
        }

        /** It restarts the daemon. */
        Duration timeToReady() {
            return gearsloth.daemons().get(0).timeToReady();
        }
    }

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
        Side full = Side.start(run, scope, fullStore, Installation.SINGLE);
        Side empty = Side.start(run, scope, engine.create(scope), Installation.SINGLE);
        Side pruning = Side.start(
                run, scope, engine.create(scope), Installation.SINGLE.withHistory("{\"rows\":" + FEW_RECORDS + "}"));
        Duration ready = full.timeToReady();
        Duration emptyReady = empty.timeToReady();
        Runnable settle = () -> {
            awaitPruning(pruning.store, FEW_RECORDS);
            awaitPruning(fullStore, MOST_RECORDS);
        };
        List<Entrant> entrants = new ArrayList<>();
        for (Side side : List.of(full, empty, pruning)) {
            side.trials.warmUp(side.gearsloth, Trials.JVM_WARM_UP);
            settle.run();
            entrants.add(new Entrant(name, side.gearsloth, side.trials));
        }
        for (Entrant entrant : Turns.of(entrants, Turns.ROUNDS)) {
            entrant.round();
            settle.run();
        }
        FullStore result = new FullStore(
                entrants.get(0).rate(),
                entrants.get(1).rate(),
                entrants.get(2).rate(),
                ready,
                emptyReady,
                Backlog.plans(fullStore));
        run.report.add(name, result);
        run.targets.stored(name, result);
        run.memory(name, full.gearsloth);
    }

    /** What one store has left to prune is not to slow the next. */
    private static void awaitPruning(Database database, int kept) {
        String records = "SELECT COALESCE(SUM(records), 0) FROM " + database.historyTable() + "_counts WHERE span = -1";
        Await.until("a pruned history", () -> database.number(records) <= kept);
    }
}
