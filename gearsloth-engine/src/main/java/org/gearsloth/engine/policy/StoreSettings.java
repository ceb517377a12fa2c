package org.gearsloth.engine.policy;

import java.time.Duration;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;
import org.gearsloth.config.internal.Lenient;
import org.gearsloth.store.History;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.time.Lengths;
import org.jspecify.annotations.Nullable;

/** The options that every store takes, in milliseconds. Without a {@code retention}, no history is kept. */
public record StoreSettings(
        long pollMillis, long earlyMillis, long leaseMillis, History.@Nullable Retention retention) {
    private static final History.Retention RETENTION =
            new History.Retention(Duration.ofDays(7).toMillis(), 1_000_000, 1 << 30);

    public static final StoreSettings DEFAULT = new StoreSettings(100, 0, TaskFields.DEFAULT_LEASE_MILLIS, RETENTION);

    private static final long MAX_MILLIS = 1_000_000_000_000L;

    /** What a {@code poll_timeout} of 0 means: too soon to notice, and yet no busy loop. */
    private static final long SHORT_POLL_MILLIS = 10;

    public static StoreSettings of(Options options, StoreSettings fallback) {
        long poll = Lenient.millis(options, "poll_timeout", 1, fallback.pollMillis, Integer.MAX_VALUE);
        long lease = Lenient.millis(options, "default_timeout", 1000, fallback.leaseMillis, MAX_MILLIS);
        return new StoreSettings(
                poll == 0 ? SHORT_POLL_MILLIS : poll,
                Lenient.millis(options, "pre_poll", 1000, fallback.earlyMillis, MAX_MILLIS),
                lease == 0 ? fallback.leaseMillis : lease,
                options.has("history") ? retention(options) : fallback.retention);
    }

    public static Options strip(Options options) {
        return options.without("poll_timeout", "pre_poll", "default_timeout", "history");
    }

    private static History.@Nullable Retention retention(Options options) {
        if (!options.isObject("history")) {
            return options.flag("history", true) ? RETENTION : null;
        }
        Options history = options.child("history");
        history.warnUnknown("age", "rows", "bytes");
        try {
            return new History.Retention(
                    history.text("age").map(Lengths::parse).orElse(RETENTION.ageMillis()),
                    history.integer("rows", RETENTION.rows(), 1, Long.MAX_VALUE),
                    history.integer("bytes", RETENTION.bytes(), 1, Long.MAX_VALUE));
        } catch (BadInputException e) {
            throw new ConfigException(history.path() + ".age " + e.getMessage(), e);
        }
    }
}
