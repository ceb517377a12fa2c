package org.gearsloth.store.internal;

import java.util.List;
import org.gearsloth.store.StoreException;

/** A store that can tell {@code gearsloth check} more than that it can be read. */
public interface SelfCheck {
    /**
     * Something about the database that an operator should know.
     *
     * @param isFault whether it keeps tasks from running now
     */
    record Concern(boolean isFault, String detail, String advice) {}

    /**
     * Tries a write, which it rolls back, and looks for what puts the store at risk.
     *
     * @throws StoreException if the database cannot be read
     */
    List<Concern> concerns();
}
