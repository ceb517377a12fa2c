package org.gearsloth.system.chaos;

import java.util.List;

/** A process, a file or a route, which suffers one fault at a time. */
abstract class Target implements AutoCloseable {
    final String name;

    /** A plan gives each family its turn, however many members it has. */
    final String family;

    final List<Fault.Kind> kinds;

    Target(String name, String family, Fault.Kind... kinds) {
        this.name = name;
        this.family = family;
        this.kinds = List.of(kinds);
    }

    /** Returns when the fault is over and has been undone. */
    abstract void suffer(Fault fault) throws Exception;

    /** How often each of its faults comes up in one round of a plan. */
    int turns() {
        return 1;
    }

    /** Describes each time so far that the process ended unasked or badly, or met an error that it did not expect. */
    List<String> mishaps() {
        return List.of();
    }

    @Override
    public void close() {}
}
