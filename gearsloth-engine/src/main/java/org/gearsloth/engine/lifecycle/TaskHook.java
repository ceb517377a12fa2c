package org.gearsloth.engine.lifecycle;

import java.util.List;

/**
 * The one way in which a feature reacts to a task's end, or to another change. A hook runs in the commit that makes the
 * change, so what it does happens exactly once.
 */
public interface TaskHook {
    /** Hears a batch of changes before they are written. The changes that it makes come to all hooks in turn. */
    void changed(ChangeSet changes, List<TaskChange> batch);
}
