package org.gearsloth.task;

/** What happens to a new task whose key a scheduled or running task already has. */
public enum OnConflict {
    /** The existing task stays, and the submit gives its id. */
    KEEP,
    /** The new task takes the place of the existing one, under a new id. */
    REPLACE
}
