package org.gearsloth.engine.submit;

import java.util.List;

/** How a store commits new tasks. */
public interface InsertStrategy extends AutoCloseable {
    /** Returns the ids of each submission's tasks, once they may be acknowledged. */
    List<List<String>> admit(List<Submission> batch);

    /** Checks whatever it needs beside the store's own store. */
    default void check() {}

    @Override
    default void close() {}
}
