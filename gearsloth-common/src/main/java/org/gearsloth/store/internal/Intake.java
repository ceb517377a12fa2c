package org.gearsloth.store.internal;

import java.util.List;

/** How a shard commits new tasks. */
interface Intake extends AutoCloseable {
    /** Returns the ids of each submission's tasks, once they may be acknowledged. */
    List<List<String>> admit(List<Submission> batch);

    /** Checks whatever it needs beside the shard's own store. */
    default void check() {}

    @Override
    default void close() {}
}
