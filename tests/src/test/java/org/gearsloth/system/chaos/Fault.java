package org.gearsloth.system.chaos;

import static java.util.concurrent.TimeUnit.SECONDS;

import org.gearsloth.testkit.ControlledServer;

/** One entry of a plan. Its times are milliseconds, counted from the start of the load. */
record Fault(long start, long length, Kind kind, Target target) {
    enum Kind {
        /** SIGKILL, then a restart. */
        KILL,
        /** SIGTERM, then a restart. */
        TERMINATE,
        /** SIGSTOP, then SIGCONT. */
        FREEZE,
        /** One after the other, each daemon of a role or each worker stops in good order and starts again. */
        ROLLING_RESTART,
        /** One after the other, each worker drops its jobs and starts again. */
        ROLLING_KILL,
        /** The primary is lost and its standby is promoted. Then the old primary becomes the standby. */
        PROMOTE,
        /** Another program holds SQLite's write lock. */
        LOCK,
        /** The open connections close. */
        CUT,
        /** The open connections close, and new ones are refused for a while. */
        PARTITION,
        /** The open connections carry nothing for a while, then close. */
        SILENCE,
        /** The open connections carry nothing, and nobody tells either end. */
        BLACK_HOLE,
        /** A connection closes in place of its next COMMIT. */
        LOSE_COMMIT,
        /** The next COMMIT arrives, but its connection closes before the answer. */
        LOSE_COMMIT_REPLY
    }

    /** Waits for as long as the fault lasts. */
    void last() throws InterruptedException {
        Thread.sleep(length);
    }

    /** Kills, stops or freezes a server for as long as the fault lasts, and then brings it back. */
    void interrupt(ControlledServer server, Runnable restart) throws Exception {
        switch (kind) {
            case KILL -> server.kill();
            case TERMINATE -> terminate(server);
            case FREEZE -> server.freeze();
            default -> throw new IllegalArgumentException(toString());
        }
        last();
        if (kind == Kind.FREEZE) {
            server.thaw();
        } else {
            restart.run();
        }
    }

    /** A server that does not end is killed by its restart, as PostgreSQL is, which waits for its clients to leave. */
    private static void terminate(ControlledServer server) throws Exception {
        ProcessHandle process = ProcessHandle.current()
                .children()
                .filter(child -> child.pid() == server.pid())
                .findAny()
                .orElseThrow();
        process.destroy();
        process.onExit().completeOnTimeout(process, 10, SECONDS).get();
    }

    @Override
    public String toString() {
        return kind + " " + target.name + " for " + length + " ms";
    }
}
