package org.gearsloth.bench;

/** What {@code ONLY} can pick. */
enum Part {
    /** BullMQ, Graphile Worker, db-scheduler, beanstalkd and gearmand's persistent queues, beside gearslothd. */
    PEERS,
    /** Release 1.0, beside gearslothd with and without history. */
    RELEASE,
    /** gearslothd. */
    SINGLE,
    /** Bulk submits to gearslothd, and to the peers if they are picked. */
    BULK,
    /** Each role in a process of its own, beside gearslothd. */
    SEPARATE,
    /** Submits through HTTP, beside the Gearman functions. */
    HTTP,
    /** Three daemons on a Galera cluster: all on one node, and one on each. */
    CLUSTER,
    /** A minute of steady load, while the history is pruned. */
    LATENESS,
    /** Slow workers before a large backlog. */
    BACKLOG,
    /** gearslothd on a store full of future tasks and of records, beside an empty one. */
    STORED,
    /** gearslothd with many groups, a full group, and many policies. */
    LIMITS,
    /** Minutes at full speed, while the history is pruned. It runs only when it is picked. */
    RETENTION,
    /** Time to ready, and what waiting costs. */
    IDLE
}
