package org.gearsloth.testkit;

/** A server that a test has started on a loopback port, and can kill, restart and freeze. */
public interface ControlledServer extends AutoCloseable {
    /** Returns the port, which a restart keeps. */
    int port();

    /** Returns the process that all others of the server descend from. */
    long pid();

    /** Returns what the server has logged since its last start. */
    String log();

    /** Ends the server with SIGKILL. */
    void kill();

    /** Kills the server if it runs, and starts it with the same port and data. */
    void restart();

    /** Stops the server with SIGSTOP: connections stay open and get no answer. */
    void freeze();

    /** Lets a frozen server go on. */
    void thaw();

    @Override
    void close();
}
