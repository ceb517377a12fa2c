package org.gearsloth.store;

import java.util.ServiceLoader;
import org.gearsloth.config.ConfigException;
import org.gearsloth.config.Options;

/** A kind of database, found by {@link ServiceLoader} and picked with {@code --db}. */
public interface Adapter {
    /** {@return the name that {@code --db} takes} */
    String name();

    /**
     * Checks the options. It need not connect: a database that is down at the start is waited for.
     *
     * @param options {@code dbopt}, less the options that every store has
     * @param create whether a database that is not set up yet may be; if not, using one fails as {@link
     *     StoreException.Kind#BROKEN}
     * @return the store
     * @throws ConfigException if an option is wrong
     */
    Store open(Options options, boolean create);
}
