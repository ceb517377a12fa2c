package org.gearsloth.gearman;

/** Which of a function's queued jobs the server hands out first. */
public enum Priority {
    /** Ahead of all others. */
    HIGH,
    /** The default. */
    NORMAL,
    /** After all others. */
    LOW
}
