package org.gearsloth.store;

import java.util.function.Function;

/** An open database. Many threads use it at once, and after a failure it recovers by itself. */
public interface Store extends AutoCloseable {
    /**
     * Runs {@code work} as one transaction, which is durable when this returns and leaves no trace if the work throws.
     * What the work throws reaches the caller as it is.
     *
     * @param <T> what the work gives
     * @param work may be run more than once, and on another thread; it never gives null
     * @return what its last run gave
     * @throws StoreException if the transaction did not commit, or is not known to have
     */
    <T> T write(Function<Transaction, T> work);

    /**
     * Runs {@code work} on what is committed, preferably without holding up a writer.
     *
     * @param <T> what the work gives
     * @param work only reads
     * @return what it gave
     * @throws StoreException if the database cannot be read
     */
    default <T> T read(Function<Snapshot, T> work) {
        return write(work::apply);
    }

    /** Lets go of the database. Whatever was committed stays. */
    @Override
    void close();
}
