package org.gearsloth.testing.simulation;

import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.json.JsonBuilder;

/**
 * A task as its client wrote it, and what it will do to its workers. Lengths are milliseconds, and 0 is not set.
 *
 * @param number its payload
 * @param every makes it a series
 */
record TaskPlan(
        int number,
        Work work,
        Temper temper,
        Priority priority,
        String group,
        String key,
        long after,
        long timeout,
        long retryDelay,
        boolean backoff,
        int deliveries,
        int retries,
        long expires,
        long every,
        String overlap) {
    static final long DEFAULT_TIMEOUT = 1_000_000;
    static final long MAX_BACKOFF = 3000;
    static final long SNOOZE = 1500;

    enum Temper {
        SUCCEEDS,
        FAILS_ONCE,
        ALWAYS_FAILS,
        KILLS_ONE_WORKER,
        KILLS_EVERY_WORKER,
        /** Its first run outlasts the timeout, and then succeeds. */
        OVERRUNS_ONCE,
        /** Its first run outlasts the timeout, and then its worker dies. */
        HANGS_ONCE,
        /** It outlasts the timeout and a controller's stop, but reports progress. */
        RUNS_LONG,
        SNOOZES_ONCE,
        GIVES_UP
    }

    static TaskPlan plain(int number, Work work, long after) {
        return new TaskPlan(
                number, work, Temper.SUCCEEDS, Priority.NORMAL, null, null, after, 2000, 0, false, 1, 0, 0, 0, null);
    }

    static TaskPlan random(int number, Work work, long after, Random random) {
        Temper temper = random.nextInt(5) > 0 ? Temper.SUCCEEDS : Simulation.pick(random, List.of(Temper.values()));
        boolean hopeless = temper == Temper.ALWAYS_FAILS || temper == Temper.KILLS_EVERY_WORKER;
        boolean series = random.nextInt(30) == 0 && temper != Temper.KILLS_EVERY_WORKER;
        long retryDelay = random.nextBoolean() ? 0 : random.nextInt(200, 1500);
        boolean timed = temper != Temper.SUCCEEDS || random.nextInt(3) == 0;
        return new TaskPlan(
                number,
                work,
                temper,
                work.crowded || random.nextInt(4) > 0
                        ? Priority.NORMAL
                        : Simulation.pick(random, List.of(Priority.values())),
                random.nextInt(5) > 0 ? "g" + random.nextInt(3) : null,
                random.nextInt(8) == 0 ? "k" + random.nextInt(3) : null,
                after,
                timed ? work.longestRun + random.nextInt(500, 2000) : DEFAULT_TIMEOUT,
                retryDelay,
                retryDelay > 0 && random.nextBoolean(),
                hopeless || random.nextInt(3) == 0 ? random.nextInt(1, 3) : 0,
                random.nextInt(6) == 0 ? 1 : 0,
                random.nextInt(10) == 0 ? random.nextInt(500, 6000) : 0,
                series ? 1000L * random.nextInt(1, 4) : 0,
                series ? Simulation.pick(random, List.of("allow", "skip", "wait")) : null);
    }

    /** The longest that it waits after a failure. */
    long longestWait() {
        return retryDelay == 0 ? timeout : backoff ? MAX_BACKOFF : retryDelay;
    }

    String json() {
        JsonBuilder options = new JsonBuilder().put("priority", priority.name().toLowerCase(Locale.ROOT));
        if (group != null) {
            options.put("group", group);
        }
        if (key != null) {
            options.put("key", key).put("on_conflict", "replace");
        }
        if (backoff) {
            options.putJson("backoff", "{\"factor\":2,\"max\":" + MAX_BACKOFF / 1000 + "}");
        }
        if (overlap != null) {
            options.put("overlap", overlap);
        }
        putLength(options, "retry_delay", retryDelay);
        putLength(options, "expires", expires);
        putLength(options, "every", every);
        JsonBuilder task = new JsonBuilder()
                .put("func_name", work.name)
                .put("payload", "#" + number)
                .put("runner_retry_count", deliveries)
                .put("retry_count", retries)
                .putJson("gearsloth", options.toString());
        putLength(task, "after", after);
        putLength(task, "runner_retry_timeout", timeout == DEFAULT_TIMEOUT ? 0 : timeout);
        return task.toString();
    }

    private static void putLength(JsonBuilder json, String name, long millis) {
        if (millis > 0) {
            json.putSeconds(name, millis);
        }
    }
}
