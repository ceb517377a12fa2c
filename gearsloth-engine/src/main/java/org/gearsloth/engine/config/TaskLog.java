package org.gearsloth.engine.config;

import java.util.Locale;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;
import org.tinylog.ThreadContext;
import org.tinylog.format.AdvancedMessageFormatter;
import org.tinylog.format.MessageFormatter;
import org.tinylog.provider.LoggingProvider;
import org.tinylog.provider.ProviderRegistry;

/**
 * Logs an entry that is about a task or a function, which a JSON log then has in fields of their own.
 *
 * <pre>{@code
 * TaskLog.about(id, function).debug("Sending task {}", id);
 * }</pre>
 */
public record TaskLog(@Nullable String task, @Nullable String function) {
    static final String TASK = "task";
    static final String FUNCTION = "function";

    private static final MessageFormatter FORMATTER = new AdvancedMessageFormatter(Locale.ROOT, false);
    /** Tinylog picks the level by the class this many calls up the stack, which is the caller of this class. */
    private static final int CALLER_DEPTH = 3;

    public static TaskLog about(@Nullable String task, @Nullable String function) {
        return new TaskLog(task, function);
    }

    public void debug(String message, @Nullable Object... values) {
        log(Level.DEBUG, message, values);
    }

    public void info(String message, @Nullable Object... values) {
        log(Level.INFO, message, values);
    }

    public void warn(String message, @Nullable Object... values) {
        log(Level.WARN, message, values);
    }

    private void log(Level level, String message, @Nullable Object[] values) {
        LoggingProvider provider = Provider.INSTANCE;
        if (level.compareTo(Provider.MINIMUM) < 0) {
            return;
        }
        ThreadContext.put(TASK, task);
        ThreadContext.put(FUNCTION, function);
        try {
            provider.log(CALLER_DEPTH, null, level, null, FORMATTER, message, values);
        } finally {
            ThreadContext.remove(TASK);
            ThreadContext.remove(FUNCTION);
        }
    }

    /** Loaded by the first entry, since asking for the provider fixes tinylog's settings. */
    private static final class Provider {
        static final LoggingProvider INSTANCE = ProviderRegistry.getLoggingProvider();
        static final Level MINIMUM = INSTANCE.getMinimumLevel(null);
    }
}
