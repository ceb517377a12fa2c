package org.gearsloth.admin.internal.command;

import java.text.MessageFormat;
import java.util.ResourceBundle;
import org.jspecify.annotations.Nullable;

/** Keeps the Gearman library's messages for {@code -v}, since a command reports a lost server itself. */
final class GearmanLog implements System.Logger {
    @Override
    public String getName() {
        return "gearman";
    }

    @Override
    public boolean isLoggable(Level level) {
        return org.tinylog.Logger.isDebugEnabled();
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String message, @Nullable Throwable thrown) {
        org.tinylog.Logger.debug(thrown, "{}", message);
    }

    @Override
    public void log(Level level, @Nullable ResourceBundle bundle, String format, Object @Nullable ... values) {
        org.tinylog.Logger.debug("{}", values == null ? format : MessageFormat.format(format, values));
    }
}
