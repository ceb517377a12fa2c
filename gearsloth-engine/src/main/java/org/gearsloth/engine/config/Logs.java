package org.gearsloth.engine.config;

import org.tinylog.configuration.Configuration;

/** Sets up tinylog for a command. */
public final class Logs {
    private Logs() {}

    public static boolean areJson() {
        return "json".equals(Configuration.get("writer.format"));
    }

    /**
     * Logs at info, or at debug or trace for a verbosity of 1 or more. It has no effect after the first use of a
     * logger. System properties such as {@code tinylog.level@some.Class} stay in force.
     */
    static synchronized void configure(int verbose, boolean json) {
        if (Configuration.isFrozen()) {
            return;
        }
        Configuration.set("writer", LineWriter.class.getName());
        Configuration.set("writer.format", json ? "json" : "text");
        // Nothing is buffered, and the daemon still logs from its own shutdown hook.
        Configuration.set("autoshutdown", "false");
        if (verbose > 0) {
            Configuration.set("level", verbose == 1 ? "debug" : "trace");
        } else {
            Configuration.set("level", System.getProperty("tinylog.level", "info"));
        }
    }
}
