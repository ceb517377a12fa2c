package org.gearsloth.task.internal.cron;

/** What a series does when an occurrence falls due while the last one is running. */
public enum Overlap {
    /** Both run. */
    ALLOW,
    /** The new one is recorded as skipped. */
    SKIP,
    /** One waits for the last to end, and further ones are skipped. */
    WAIT
}
