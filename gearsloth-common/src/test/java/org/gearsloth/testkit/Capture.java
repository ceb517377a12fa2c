package org.gearsloth.testkit;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;

/** Drains a stream, so that its writer never blocks, and keeps the end of it. */
final class Capture {
    private static final int KEPT = 32 << 20;

    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private final Thread reader;

    Capture(InputStream stream) {
        reader = new Thread(() -> drain(stream), "testkit-capture");
        reader.setDaemon(true);
        reader.start();
    }

    synchronized byte[] bytes() {
        return kept.toByteArray();
    }

    /** The wait has a limit because a grandchild may hold the pipe open. */
    void awaitEnd() throws InterruptedException {
        reader.join(5000);
    }

    private void drain(InputStream stream) {
        byte[] chunk = new byte[16384];
        try (stream) {
            for (int count = stream.read(chunk); count >= 0; count = stream.read(chunk)) {
                append(chunk, count);
            }
        } catch (IOException closed) {
            // The process is gone, and what it wrote is kept.
        }
    }

    private synchronized void append(byte[] chunk, int count) {
        if (kept.size() + count > KEPT) {
            byte[] all = kept.toByteArray();
            kept.reset();
            kept.write(all, all.length - KEPT / 2, KEPT / 2);
        }
        kept.write(chunk, 0, count);
    }
}
