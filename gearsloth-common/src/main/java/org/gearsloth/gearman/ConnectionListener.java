package org.gearsloth.gearman;

/** Hears of job servers coming and going. Calls come from the library's own threads, and must not block. */
public interface ConnectionListener {
    /** The first server is up. */
    default void connect() {}

    /** The last server is lost. */
    default void disconnect() {}

    /**
     * A server is up, for the first time or again.
     *
     * @param server the server
     */
    default void serverUp(ServerAddress server) {}

    /**
     * A server is lost or cannot be reached. This is called once for an outage, not for each attempt.
     *
     * @param server the server
     * @param cause what went wrong
     */
    default void serverDown(ServerAddress server, GearmanException cause) {}
}
