package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** The flags that describe a task. */
final class NewTaskFlags {
    static final String USAGE = WhenFlags.USAGE + """
                  --key KEY              your name for the task; if it is taken, the existing task stays
                  --replace              replace the task that has the key
                  --remember DURATION    keep the key taken for this long after the task has ended
                  --max-wait DURATION    with --replace: fall due no later than this after the first was submitted
                  --cron SCHEDULE        repeat, such as '0 7 * * MON' or @daily
                  --timezone ZONE        the zone of --cron; the default is UTC
                  --every DURATION       repeat at this interval, from the first time on
                  --overlap CHOICE       if the last occurrence is still running: allow (default), skip or wait
                  --group NAME           the group whose limit the task shares, such as a customer
                  --priority PRIORITY    high, normal or low
                  --controller FUNCTION  the controller's function
                  --retries N            retry_count: extra tries by the retry controller
                  --deliveries N         fail the task for good after this many deliveries
                  --timeout DURATION     the time that a worker has
                  --retry-delay DURATION  the wait between a failure and the next delivery
                  --backoff FACTOR       multiply that wait, or else the timeout, with each delivery
                  --backoff-max DURATION  the most that it grows to
                  --expires DURATION     end it if no worker has started it this long after it is due
            """;

    @ParametersDelegate
    WhenFlags when = new WhenFlags();

    @Parameter(names = "--key")
    @Nullable
    String key;

    @Parameter(names = "--replace")
    boolean replace;

    @Parameter(names = "--remember")
    @Nullable
    String remember;

    @Parameter(names = "--max-wait")
    @Nullable
    String maxWait;

    @Parameter(names = "--cron")
    @Nullable
    String cron;

    @Parameter(names = "--timezone")
    @Nullable
    String timezone;

    @Parameter(names = "--priority")
    @Nullable
    String priority;

    @Parameter(names = "--controller")
    @Nullable
    String controller;

    @Parameter(names = "--retries")
    @Nullable
    Integer retries;

    @Parameter(names = "--deliveries")
    @Nullable
    Integer deliveries;

    @Parameter(names = "--timeout")
    @Nullable
    String timeout;

    @Parameter(names = "--every")
    @Nullable
    String every;

    @Parameter(names = "--overlap")
    @Nullable
    String overlap;

    @Parameter(names = "--group")
    @Nullable
    String group;

    @Parameter(names = "--retry-delay")
    @Nullable
    String retryDelay;

    @Parameter(names = "--backoff")
    @Nullable
    String backoff;

    @Parameter(names = "--backoff-max")
    @Nullable
    String backoffMax;

    @Parameter(names = "--expires")
    @Nullable
    String expires;

    boolean isGiven() {
        return replace
                || !options().isEmpty()
                || Stream.of(when.after, when.at, controller, retries, deliveries, timeout)
                        .anyMatch(Objects::nonNull);
    }

    /** Those that the task's JSON no longer shows. */
    List<String> warnings() {
        return Optional.ofNullable(when.at).flatMap(Dates::doubt).stream().toList();
    }

    /** The operands are the function, and perhaps the payload. */
    byte[] json(List<String> operands, Clock clock) {
        if (replace && key == null) {
            throw new UsageException("--replace needs --key");
        }
        if (remember != null && key == null) {
            throw new UsageException("--remember needs --key, as in --key event-42 --remember 1d");
        }
        if (maxWait != null && !replace) {
            throw new UsageException(
                    "--max-wait needs --replace, as in --key doc-7 --replace --after 10s --max-wait 1m");
        }
        JsonBuilder task = new JsonBuilder().put("func_name", operands.get(0));
        putIfGiven(task, "payload", operands.size() > 1 ? operands.get(1) : null);
        Optional<Long> time = when.time(clock);
        if (when.after != null) {
            // Counted on the injector's clock, which may differ from ours.
            task.putSeconds("after", Times.duration("--after", when.after));
        } else {
            time.ifPresent(at -> task.put("at", Dates.format(at)));
        }
        putIfGiven(task, "controller", controller);
        if (retries != null) {
            task.put("retry_count", retries);
        }
        if (deliveries != null) {
            task.put("runner_retry_count", deliveries);
        }
        putLength(task, "runner_retry_timeout", "--timeout", timeout);
        JsonBuilder options = options();
        return (options.isEmpty() ? task : task.putObject("gearsloth", options)).toBytes();
    }

    private JsonBuilder options() {
        JsonBuilder options = new JsonBuilder();
        putIfGiven(options, "key", key);
        putIfGiven(options, "on_conflict", replace ? "replace" : null);
        putLength(options, "remember", "--remember", remember);
        putLength(options, "max_wait", "--max-wait", maxWait);
        putIfGiven(options, "cron", cron);
        putIfGiven(options, "timezone", timezone);
        putLength(options, "every", "--every", every);
        putIfGiven(options, "overlap", overlap);
        putIfGiven(options, "group", group);
        putIfGiven(options, "priority", priority);
        putLength(options, "retry_delay", "--retry-delay", retryDelay);
        putLength(options, "expires", "--expires", expires);
        JsonBuilder growth = new JsonBuilder();
        putIfGiven(growth, "factor", backoff);
        putLength(growth, "max", "--backoff-max", backoffMax);
        return growth.isEmpty() ? options : options.putObject("backoff", growth);
    }

    /** As seconds, which any controller can read. */
    private static void putLength(JsonBuilder json, String name, String flag, @Nullable String value) {
        if (value != null) {
            json.putSeconds(name, Times.duration(flag, value));
        }
    }

    private static void putIfGiven(JsonBuilder json, String name, @Nullable String value) {
        if (value != null) {
            json.put(name, value);
        }
    }
}
