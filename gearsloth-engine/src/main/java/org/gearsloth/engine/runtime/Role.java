package org.gearsloth.engine.runtime;

import java.util.ServiceLoader;
import org.gearsloth.engine.config.Config;

/** One of the four parts of a daemon, found by {@link ServiceLoader}. */
public interface Role {
    /** A role at work. */
    interface Running {
        /** Takes no new work, and finishes or hands back what it has. */
        void stop(Countdown time);
    }

    String name();

    /** Throws a {@code ConfigException} if the role could not start. It is called before the database is touched. */
    default void check(Config config) {}

    /** Returns at once, whether or not any server is up. */
    Running start(Context context);
}
