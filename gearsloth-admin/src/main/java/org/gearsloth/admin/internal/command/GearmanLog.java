package org.gearsloth.admin.internal.command;

import java.text.MessageFormat;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;

/** Passes the Gearman library's messages to the log. */
final class GearmanLog implements System.Logger {
    private final boolean quiet;

    private GearmanLog(boolean quiet) {
        this.quiet = quiet;
    }

    /** Keeps every message for {@code -v}, since a command that ends reports a lost server itself. */
    static GearmanLog ofCommand() {
        return new GearmanLog(true);
    }

    /** Logs the loss and the return of a job server, as a daemon does. */
    static GearmanLog ofService() {
        return new GearmanLog(false);
    }

    @Override
    public String getName() {
        return "gearman";
    }

    @Override
    public boolean isLoggable(Level level) {
        return !isDetail(level) || org.tinylog.Logger.isDebugEnabled();
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        if (isDetail(level)) {
            org.tinylog.Logger.debug(thrown, "{}", message);
        } else if (level == Level.INFO) {
            org.tinylog.Logger.info(thrown, "{}", message);
        } else {
            org.tinylog.Logger.warn(thrown, "{}", message);
        }
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        log(level, bundle, values == null ? format : MessageFormat.format(format, values), (Throwable) null);
    }

    private boolean isDetail(Level level) {
        return quiet || level.getSeverity() < Level.INFO.getSeverity();
    }
}
