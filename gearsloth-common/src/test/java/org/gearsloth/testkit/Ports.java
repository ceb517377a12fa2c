package org.gearsloth.testkit;

import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** Finds ports for a test's servers. */
public final class Ports {
    static final String HOST = "127.0.0.1";

    // Below the kernel's ephemeral range, so no outgoing connection takes a port while its server restarts.
    private static final int FIRST = 12_000;
    private static final int COUNT = 20_000;

    /**
     * A port looks free to other test JVMs while its server starts or is down. So each also takes the UDP port of the
     * same number, and keeps it until it exits.
     */
    private static final List<DatagramSocket> CLAIMS = new ArrayList<>();

    private static int cursor = ThreadLocalRandom.current().nextInt(COUNT);

    private Ports() {}

    /** Returns a loopback port that nothing listens on, and that no running JVM has had from here. */
    public static synchronized int free() {
        IOException last = null;
        for (int tries = 0; tries < 1000; tries++) {
            cursor = (cursor + 1) % COUNT;
            try (ServerSocket socket = new ServerSocket(FIRST + cursor, 1, InetAddress.getByName(HOST))) {
                CLAIMS.add(new DatagramSocket(socket.getLocalSocketAddress()));
                return socket.getLocalPort();
            } catch (IOException taken) {
                last = taken;
            }
        }
        throw new AssertionError("no free port on " + HOST, last);
    }
}
