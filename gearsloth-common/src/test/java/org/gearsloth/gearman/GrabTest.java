package org.gearsloth.gearman;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import org.junit.jupiter.api.Test;

/** How many jobs a worker asks for. The test plays the server, since gearmand does not count empty grabs. */
class GrabTest extends Rig {
    private static final int PRE_SLEEP = 4;
    private static final int NOOP = 6;
    private static final int NO_JOB = 10;
    private static final int WORK_COMPLETE = 13;
    private static final int ECHO_RES = 17;
    private static final int GRAB = 30;
    private static final int JOB_ASSIGN = 31;

    private Wire server;
    private int grabs;

    @Test
    void afterABurstItAsksForAnotherAtOnceAndNoMoreUntilThatIsUsedUp() throws IOException {
        ServerSocket listener = own(new ServerSocket(0, 1, InetAddress.getByName("127.0.0.1")));
        worker(builder -> builder.silenceTimeout(NEVER), new ServerAddress("127.0.0.1", listener.getLocalPort(), null))
                .register("f", ONE.concurrency(100).inline(), ECHO);
        server = own(new Wire(listener.accept()));
        server.respond(ECHO_RES, server.read().body());
        readUntil(GRAB);
        assign(8);
        assertThat(runDry()).isEqualTo(9);

        server.respond(NOOP, "");
        readUntil(GRAB);
        assign(2);

        assertThat(runDry()).isEqualTo(10);
    }

    /** One by one, as a burst does that arrives in several reads. */
    private void assign(int jobs) throws IOException {
        for (int i = 0; i < jobs; i++) {
            if (grabs == 0) {
                readUntil(GRAB);
            }
            grabs--;
            server.respond(JOB_ASSIGN, "H:" + i + "\0f\0\0");
            readUntil(WORK_COMPLETE);
        }
    }

    /** Answers every grab with no job until the worker sleeps, and returns how many there were. */
    private int runDry() throws IOException {
        int answered = 0;
        do {
            for (; grabs > 0; grabs--, answered++) {
                server.respond(NO_JOB, "");
            }
        } while (read() != PRE_SLEEP);
        return answered;
    }

    private void readUntil(int wanted) throws IOException {
        for (int type = read(); type != wanted; ) {
            type = read();
        }
    }

    private int read() throws IOException {
        int type = server.read().type();
        grabs += type == GRAB ? 1 : 0;
        return type;
    }
}
