package org.gearsloth.bench.part;

import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import org.gearsloth.bench.contender.Gearsloth;
import org.gearsloth.bench.contender.Installation;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.report.Table;
import org.gearsloth.bench.report.Text;
import org.gearsloth.bench.run.Run;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.ServerAddress;

/** Slow workers before a backlog that they cannot finish. Each has a connection, and takes one job at a time. */
public final class SlowWorkers {
    private static final int BACKLOG = 1_000_000;
    private static final int WORKERS = 50;
    private static final Duration JOB = Duration.ofMillis(10);
    private static final Duration WINDOW = Duration.ofSeconds(15);
    private static final Duration LEAD_IN = Duration.ofSeconds(8);
    private static final String FUNCTION = "slow";

    /** @param busy the share of the workers' time that they spent in their jobs */
    private record Shift(double busy, double rate) {}

    private final LongAdder busyNanos = new LongAdder();
    private final LongAdder jobs = new LongAdder();

    private SlowWorkers(Scope scope, ServerAddress server) {
        for (int i = 0; i < WORKERS; i++) {
            hire(scope, server);
        }
    }

    public static void measure(Run run) {
        int count = run.scale.of(BACKLOG);
        Table table = run.report.table(
                "Backlog",
                "Before %s tasks, %s workers take one job at a time and sleep %s ms for it. They are watched for %s s."
                        .formatted(Text.whole(count), WORKERS, JOB.toMillis(), WINDOW.toSeconds()),
                "System",
                "Workers busy",
                "Tasks/s",
                "Peak memory");
        run.onEach("slow workers", (engine, scope) -> {
            Database database = engine.create(scope);
            Backlog.fillPaused(database, FUNCTION, count);
            Gearsloth gearsloth = new Gearsloth(scope, database, Installation.SINGLE, new Arrivals());
            SlowWorkers workers = new SlowWorkers(scope, gearsloth.jobServer());
            // The workers wait for their jobs as they close, so the daemon must first stop sending more.
            gearsloth.daemons().forEach(scope::own);
            gearsloth.command("resume", FUNCTION);
            // In a quick run too, since a cold daemon would hardly have begun.
            Thread.sleep(LEAD_IN.toMillis());
            Shift shift = workers.watch(run.scale.of(WINDOW));
            table.add(
                    "gearslothd on " + engine.title,
                    Text.percent(shift.busy()),
                    Text.whole(shift.rate()),
                    Text.mebibytes(gearsloth.peakMebibytes()));
        });
    }

    private void hire(Scope scope, ServerAddress server) {
        GearmanWorker worker =
                scope.own(GearmanWorker.builder().servers(List.of(server)).build());
        worker.register(FUNCTION, FunctionOptions.defaults(), job -> {
            long start = System.nanoTime();
            Thread.sleep(JOB.toMillis());
            busyNanos.add(System.nanoTime() - start);
            jobs.increment();
            job.complete();
        });
    }

    private Shift watch(Duration window) throws InterruptedException {
        long start = System.nanoTime();
        long busyBefore = busyNanos.sum();
        long jobsBefore = jobs.sum();
        Thread.sleep(window.toMillis());
        double nanos = (double) (System.nanoTime() - start);
        return new Shift(
                (double) (busyNanos.sum() - busyBefore) / WORKERS / nanos,
                (double) (jobs.sum() - jobsBefore) * 1e9 / nanos);
    }
}
