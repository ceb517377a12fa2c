package org.gearsloth.gearman;

/** How a client chooses among its servers. */
public enum Balancing {
    /** The first server that is up, in the order given. */
    SEQUENCE,
    /** Each server that is up, in turn. */
    ROUND_ROBIN
}
