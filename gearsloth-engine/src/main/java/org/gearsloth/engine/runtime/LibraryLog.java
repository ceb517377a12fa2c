package org.gearsloth.engine.runtime;

import java.text.MessageFormat;
import java.util.ResourceBundle;
import org.gearsloth.gearman.internal.RefusedJob;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;
import org.tinylog.Logger;

/** Passes the Gearman library's messages to tinylog. */
final class LibraryLog implements System.Logger {
    private final boolean quiet;
    private final RequestLog requestLog;

    /** The worker's log is {@code quiet}, because the client already reports on the same job servers. */
    LibraryLog(boolean quiet, RequestLog requestLog) {
        this.requestLog = requestLog;
        this.quiet = quiet;
    }

    @Override
    public String getName() {
        return "gearman";
    }

    @Override
    public boolean isLoggable(Level level) {
        return true;
    }

    @Override
    public void log(Level level, Object event) {
        if (event instanceof RefusedJob refused) {
            requestLog.add("Refused a request to " + refused.function(), refused.reason());
        } else {
            log(level, event.toString());
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (thrown != null) {
            Logger.error(thrown, "{}", message);

        } else if (quiet) {
            Logger.trace("{}", message);
        } else if (level.getSeverity() >= Level.WARNING.getSeverity()) {
            Logger.warn("{}", message);
        } else if (level == Level.INFO) {
            Logger.info("{}", message);
        } else {
            Logger.debug("{}", message);
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        log(
                level,
                bundle,
                values == null || values.length == 0 ? format : MessageFormat.format(format, values),
                (Throwable) null);
    }
}
