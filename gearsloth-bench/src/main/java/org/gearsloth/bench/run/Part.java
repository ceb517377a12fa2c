package org.gearsloth.bench.run;

/** What {@code ONLY} can pick, in the order in which the parts run. {@code scripts/bench} describes them. */
public enum Part {
    SPEED(true),
    APART(true),
    DISTANT(true),
    TRANSACTION(true),
    LATENESS(true),
    WORKFLOWS(true),
    GROUPS(true),
    LARGE_GROUP(true),
    CLUSTER(false),
    HTTP(false),
    BACKLOG(false),
    MILLION_GROUPS(false),
    IDLE(false),
    STORED(false),
    RETENTION(false),
    LONG_TRANSACTION(false);

    /** Whether the part runs when {@code ONLY} names none. */
    final boolean usual;

    Part(boolean usual) {
        this.usual = usual;
    }
}
