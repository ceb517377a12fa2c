package org.gearsloth.system.mixed;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.text.MessageFormat;
import java.time.Instant;
import java.util.ResourceBundle;
import org.tinylog.Level;

/** One timeline of the faults and of what the application's client and worker made of them. */
public final class Journal implements System.Logger, AutoCloseable {
    private final PrintWriter file;

    public Journal(Path path) throws IOException {
        file = new PrintWriter(Files.newBufferedWriter(path), true);
    }

    public void note(String event) {
        file.println(Instant.now() + " " + event);
    }

    @Override
    public String getName() {
        return "application";
    }

    @Override
    public boolean isLoggable(Level level) {
        return level.compareTo(Level.INFO) >= 0;
    }

    @Override
    public void log(Level level, ResourceBundle bundle, String message, Throwable thrown) {
        log(level, thrown == null ? message : message + ": " + thrown);
    }

    @Override
    public void log(Level level, ResourceBundle bundle, String format, Object... values) {
        if (isLoggable(level)) {
            note(values == null || values.length == 0 ? format : MessageFormat.format(format, values));
        }
    }

    @Override
    public void close() {
        file.close();
    }
}
