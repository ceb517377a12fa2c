package org.gearsloth.admin.internal.work;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.WorkerJob;
import org.gearsloth.task.internal.time.Lengths;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** Serves one function with some {@link Work}: it keeps each task alive while the work runs, and reports its end. */
public final class FunctionWorker {
    /** A worker is not told a task's timeout, so it gives signs of life often enough for one of a second. */
    private static final Duration KEEP_ALIVE = Duration.ofMillis(250);

    private final GearmanWorker worker;
    private final String function;
    private final Work work;
    private final @Nullable Duration limit;
    private final int concurrency;
    /** Each run holds a permit, so that a stop can wait for them all. */
    private final Semaphore idle;

    private volatile boolean graceIsOver;

    /** Starts to serve. Work that runs for longer than {@code limit} is ended, and fails its delivery. */
    public FunctionWorker(GearmanWorker worker, String function, int concurrency, @Nullable Duration limit, Work work) {
        this.worker = worker;
        this.function = function;
        this.concurrency = concurrency;
        this.limit = limit;
        this.work = work;
        idle = new Semaphore(concurrency);
        FunctionOptions options = FunctionOptions.defaults()
                .concurrency(concurrency)
                .keepAlive(KEEP_ALIVE)
                .maxHeldBytes(Runtime.getRuntime().maxMemory() / 4);
        worker.register(function, options, this::handle);
    }

    /**
     * Takes no more jobs, and lets the open ones finish. Work that outlasts the grace is ended before its job goes back
     * to the job server, so that it never runs beside its next try.
     */
    public void stop(Duration grace) throws InterruptedException {
        Countdown.of(grace).await(worker.unregister(function));
        graceIsOver = true;
        if (!idle.tryAcquire(concurrency, ProcessTree.TIME_TO_END.toSeconds() + 3, SECONDS)) {
            Logger.warn("Some work did not end, even by force");
        }
        worker.close(Duration.ZERO);
    }

    private void handle(WorkerJob job) throws InterruptedException {
        TaskLog log = TaskLog.about(job.taskId().orElse(null), function);
        String name = job.taskId().map(id -> "Task " + id).orElse("Job " + job.handle());
        idle.acquire();
        try (Output output = new Output()) {
            Optional<Work.Outcome> outcome = graceIsOver ? Optional.empty() : run(job, output);
            if (outcome.isPresent()) {
                report(job, outcome.get(), output, log, name);
            } else {
                log.warn("{} was cut short by the stop, and goes back to the job server", name);
            }
        } catch (IOException e) {
            log.warn("{} failed: {}", name, e);
            job.fail("The worker could not run it: " + e);
        } finally {
            idle.release();
        }
    }

    /** Empty if a stop cut the work short. */
    private Optional<Work.Outcome> run(WorkerJob job, Output output) throws IOException, InterruptedException {
        long start = System.nanoTime();
        Work.Attempt attempt = work.begin(job, output);
        try {
            while (!graceIsOver) {
                Optional<Work.Outcome> outcome = attempt.poll();
                if (outcome.isPresent()) {
                    return outcome;
                }
                if (limit != null && Duration.ofNanos(System.nanoTime() - start).compareTo(limit) >= 0) {
                    return failed("The work was ended at its limit of " + Lengths.format(limit.toMillis()), attempt);
                }
                // No result can arrive any more, and the task is about to be given to a worker again.
                if (job.isAbandoned()) {
                    return failed("The work was ended, because the job server was lost", attempt);
                }
            }
        } catch (IOException e) {
            attempt.abort();
            throw e;
        }
        attempt.abort();
        return Optional.empty();
    }

    private static Optional<Work.Outcome> failed(String cause, Work.Attempt attempt) throws InterruptedException {
        return Optional.of(new Work.Failed(cause + attempt.abort()));
    }

    private void report(WorkerJob job, Work.Outcome outcome, Output output, TaskLog log, String name)
            throws IOException {
        if (outcome instanceof Work.Failed failed) {
            log.warn("{} failed: {}", name, failed.cause());
            job.fail(failed.cause());
        } else if (outcome instanceof Work.GaveUp gaveUp) {
            log.warn("{} is given up: {}", name, gaveUp.cause());
            job.giveUp(gaveUp.cause());
        } else if (outcome instanceof Work.Snoozed snoozed) {
            log.debug(
                    "{} is snoozed for {}", name, Lengths.format(snoozed.delay().toMillis()));
            job.snooze(snoozed.delay());
        } else {
            log.debug("{} is done", name);
            if (output.isCut()) {
                log.warn("{} succeeded, but its result is over 16 MiB, and only the start is kept", name);
            }
            complete(job, output);
        }
    }

    /** Large results take turns in memory. Sending a status waits until the one before has left. */
    private void complete(WorkerJob job, Output output) throws IOException {
        if (!output.isLarge()) {
            job.complete(output.bytes());
            return;
        }
        synchronized (this) {
            job.sendStatus(0, 0);
            job.complete(output.bytes());
        }
    }
}
