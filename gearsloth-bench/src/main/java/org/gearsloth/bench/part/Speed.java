package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gearsloth.bench.contender.Beanstalk;
import org.gearsloth.bench.contender.DbScheduler;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.contender.NodePeer;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.database.Engine;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Entrant;
import org.gearsloth.bench.run.Race;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Lateness;
import org.gearsloth.bench.trial.Rounds;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Shape;
import org.gearsloth.bench.trial.Trials;

/** The headline: delayed tasks in gearslothd, in release 1.1 and in the peers. */
public final class Speed {
    /** How long a JVM takes to compile its hot paths while it shares two cores. */
    static final Duration WARM_UP = Duration.ofSeconds(6);

    /** For a second shape of work, or for a system with less to compile. */
    static final Duration SHORT_WARM_UP = Duration.ofSeconds(3);

    private static final int STREAM_RATE = 200;
    private static final Duration STREAM = Duration.ofSeconds(2);
    private static final int MOST_MEBIBYTES = 144;

    private final Run run;
    private final Table table;
    private final Map<Entrant, Lateness> lateness = new HashMap<>();
    private final Map<Entrant, Double> peaks = new HashMap<>();

    private Speed(Run run) {
        this.run = run;
        table = run.report.table(
                "Speed",
                """
                A task has a payload of %s bytes and is due %s ms after its submit, and %s submits are in flight. Every
                system has a task on the disk before it acknowledges it, and only Gearsloth keeps a record of it. The systems
                of one database share its server and take turns, and those that need none run beside SQLite. A rate is the
                median of %s rounds of about %s ms. A round is timed from its first submit until its last task has run and is
                deleted, so the delay counts. beanstalkd waits a whole second, and is charged only the same delay as the rest.
                In bulk, %s requests of %s delayed tasks are in flight. Lateness is taken at the worker, at %s tasks/s for
                %s s, so one stall sets its p99.""".formatted(
                        Arrivals.PAYLOAD_BYTES,
                        Trials.DELAY.toMillis(),
                        Trials.IN_FLIGHT,
                        Rounds.COUNT,
                        Text.whole((double) Rounds.LENGTH.plus(Trials.DELAY).toMillis()),
                        Trials.BATCHES_IN_FLIGHT,
                        Text.whole(Trials.BATCH),
                        STREAM_RATE,
                        STREAM.toSeconds()),
                "System",
                "Delayed tasks/s",
                "Range",
                "Due at once",
                "In bulk",
                "Lateness p50 / p99",
                "Early",
                "Peak memory");
    }

    public static void measure(Run run) {
        run.onEach("side by side", new Speed(run)::race);
    }

    private void race(Engine engine, Scope scope) {
        Database server = engine.create(scope);
        Race race = new Race(run, scope);
        Entrant ours = race.enter("gearslothd on " + engine.title, Installation.SINGLE, server);
        Entrant release = race.enterRelease("release 1.1 on " + engine.title, Installation.SINGLE, server);
        List<Entrant> builds = List.of(ours, release);
        List<Entrant> peers = peers(race, engine, server);
        List<Entrant> all = Stream.concat(builds.stream(), peers.stream()).toList();

        race.warmUp(Shape.AT_ONCE, SHORT_WARM_UP, builds);
        race.warmUp(Shape.DELAYED, WARM_UP, builds);
        race.warmUp(Shape.DELAYED, SHORT_WARM_UP, peers);
        race.measure(all, Shape.DELAYED);
        race.measure(builds, Shape.AT_ONCE);
        List<Entrant> current =
                all.stream().filter(entrant -> !entrant.equals(release)).toList();
        race.once(
                "lateness",
                current,
                entrant -> lateness.put(entrant, entrant.trials.stream(entrant.contender(), STREAM_RATE, STREAM)));
        race.once("memory", builds, entrant -> peaks.put(entrant, ((Gearsloth) entrant.contender()).peakMebibytes()));
        // Bulk submits are what Graphile Worker is best at, and they hardly help the peers of the other databases.
        if (engine == Engine.POSTGRESQL) {
            List<Entrant> inBulk = new ArrayList<>();
            race.once("bulk", current, entrant -> {
                if (entrant.contender() instanceof Contender.Bulk) {
                    inBulk.add(entrant);
                }
            });
            race.warmUp(Shape.DELAYED_IN_BULK, SHORT_WARM_UP.minusSeconds(1), inBulk);
            race.measure(inBulk, Shape.DELAYED_IN_BULK);
        }

        all.forEach(this::addRow);
        for (Entrant entrant : current) {
            entrant.rate(Shape.DELAYED)
                    .ifPresent(rate -> run.report.bar(entrant.name, rate.median(), entrant.equals(ours)));
        }
        judge(ours, release);
    }

    private static List<Entrant> peers(Race race, Engine engine, Database server) {
        Supplier<Entrant> dbScheduler = () -> race.enter(
                "db-scheduler on " + engine.title,
                (scope, arrivals) ->
                        new DbScheduler(scope, engine, server.sibling(scope), DbScheduler.THREADS, arrivals));
        return switch (engine) {
            case SQLITE ->
                List.of(
                        race.enter(NodePeer.BULLMQ_ON_REDIS, NodePeer::bullMq),
                        race.enter("beanstalkd -f0", Beanstalk::new));
            case MYSQL -> List.of(dbScheduler.get());
            case POSTGRESQL ->
                List.of(
                        dbScheduler.get(),
                        race.enter(
                                "BullMQ on PostgreSQL",
                                (scope, arrivals) -> NodePeer.bullMq(scope, server.sibling(scope), arrivals)),
                        race.enter(
                                "Graphile Worker on PostgreSQL",
                                (scope, arrivals) -> NodePeer.graphile(scope, server.sibling(scope), arrivals)));
        };
    }

    /** Adds a row with the name, the rate of delayed tasks, its range and the peak memory of a running Gearsloth. */
    static void addRateAndMemory(Table table, Entrant entrant) throws Exception {
        table.add(
                entrant.name,
                entrant.median(Shape.DELAYED),
                entrant.range(Shape.DELAYED),
                Text.mebibytes(((Gearsloth) entrant.contender()).peakMebibytes()));
    }

    private void addRow(Entrant entrant) {
        Lateness late = lateness.get(entrant);
        Double peak = peaks.get(entrant);
        table.add(
                entrant.name,
                entrant.median(Shape.DELAYED),
                entrant.range(Shape.DELAYED),
                entrant.median(Shape.AT_ONCE),
                entrant.median(Shape.DELAYED_IN_BULK),
                late == null ? "" : late.describe(),
                late == null ? "" : Long.toString(late.early()),
                peak == null ? "" : Text.mebibytes(peak));
    }

    private void judge(Entrant ours, Entrant release) {
        run.compare(ours.name, ours.rate(Shape.DELAYED), 0.95, "release 1.1", release.rate(Shape.DELAYED));
        run.compare(
                ours.name + ", due at once", ours.rate(Shape.AT_ONCE), 0.9, "release 1.1", release.rate(Shape.AT_ONCE));
        Double peak = peaks.get(ours);
        if (peak != null) {
            run.report.judge(
                    ours.name,
                    "Peak memory at most " + MOST_MEBIBYTES + " MiB",
                    Text.mebibytes(peak),
                    peak <= MOST_MEBIBYTES);
        }
    }
}
