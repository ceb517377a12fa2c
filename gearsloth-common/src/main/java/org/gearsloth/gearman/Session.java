package org.gearsloth.gearman;

import java.io.IOException;

/** The client's or the worker's side of one connection. Every call comes from the thread that reads it. */
interface Session extends PacketReader.Admission {
    /** Takes a packet that answers no request. */
    void received(Packet packet);

    void ended(GearmanException cause);

    /** Runs every few seconds. */
    default void tick() {}

    @Override
    default boolean admit(PacketType type, long bytes) throws IOException {
        return true;
    }
}
