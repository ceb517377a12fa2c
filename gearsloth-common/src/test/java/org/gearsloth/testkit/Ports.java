package org.gearsloth.testkit;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;

/** Finds ports for a test's servers. */
public final class Ports {
    static final String HOST = "127.0.0.1";

    // Below the kernel's ephemeral range, so no outgoing connection takes a port while its server restarts.
    private static final int FIRST = 12_000;
    private static final int COUNT = 20_000;

    private static int cursor = ThreadLocalRandom.current().nextInt(COUNT);

    private Ports() {}

    /** Returns a loopback port that nothing listens on, and a different one each time. */
    public static synchronized int free() {
        IOException last = null;
        for (int tries = 0; tries < 1000; tries++) {
            cursor = (cursor + 1) % COUNT;
            try (ServerSocket socket = new ServerSocket(FIRST + cursor, 1, InetAddress.getByName(HOST))) {
                return socket.getLocalPort();
            } catch (IOException taken) {
                last = taken;
            }
        }
        throw new AssertionError("no free port on " + HOST, last);
    }
}
