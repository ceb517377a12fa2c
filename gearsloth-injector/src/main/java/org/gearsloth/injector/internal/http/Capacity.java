package org.gearsloth.injector.internal.http;

import static java.util.concurrent.TimeUnit.SECONDS;

import com.sun.net.httpserver.HttpExchange;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.gearsloth.engine.web.Refusal;

/** Bounds the memory that open requests hold. Each request takes a {@link Share}, and closes it when it is answered. */
final class Capacity {
    /** A body this small is not counted, so that large and stalled uploads can never hold up an ordinary submit. */
    private static final int FREE_BYTES = 4096;

    private static final int CHUNK_BYTES = 64 << 10;
    private static final int KIB = 1024;
    /** Tasks take many times the bytes of their JSON, so arrays of them have a smaller budget of their own. */
    private static final int BULK_KIB = 2048;
    /** An array holds at most 10,000 tasks, however long it is. */
    private static final int MOST_KIB_OF_ONE_BULK = BULK_KIB / 8;

    private static final int PATIENCE_SECONDS = 10;

    private final int maxBodyBytes;
    private final Semaphore bodyKib;
    private final Semaphore bulkKib = new Semaphore(BULK_KIB, true);
    private final Semaphore waits;

    Capacity(int maxBodyBytes, int maxWaits) {
        this.maxBodyBytes = maxBodyBytes;
        bodyKib = new Semaphore(3 * (Math.max(maxBodyBytes, 4 << 20) / KIB));
        waits = new Semaphore(maxWaits);
    }

    Share share() {
        return new Share();
    }

    /** What one request has taken. A method that finds no room throws a {@link Refusal}. */
    final class Share implements AutoCloseable {
        private int takenBodyKib;
        private int takenBulkKib;
        private int takenWaits;

        /** Room is taken as the bytes arrive, so a client that only announces a large body holds none. */
        byte[] read(HttpExchange exchange) throws IOException {
            String announced = exchange.getRequestHeaders().getFirst("Content-Length");
            // The server has checked the header's form.
            long length = announced == null ? Long.MAX_VALUE : Long.parseLong(announced);
            if (announced != null && length > maxBodyBytes) {
                throw tooLarge();
            }
            InputStream in = exchange.getRequestBody();
            List<byte[]> chunks = new ArrayList<>();
            long total = 0;
            for (int wanted = (int) Math.min(length, FREE_BYTES) + 1; ; wanted = CHUNK_BYTES) {
                byte[] chunk = in.readNBytes(wanted);
                total += chunk.length;
                if (total > maxBodyBytes) {
                    throw tooLarge();
                }
                if (total > FREE_BYTES) {
                    takenBodyKib += take(bodyKib, chunk.length / KIB);
                }
                chunks.add(chunk);
                if (chunk.length < wanted) {
                    return join(chunks, (int) total);
                }
            }
        }

        /** Makes room for the tasks of an array, before they are read. */
        void takeBulk(byte[] array) {
            takenBulkKib += take(bulkKib, Math.min(array.length / KIB + 1, MOST_KIB_OF_ONE_BULK));
        }

        /** Waiting calls may not take every connection, or no submit could get in. */
        void takeWait() {
            if (!waits.tryAcquire()) {
                throw new Refusal(503, "Too many requests are waiting for their tasks");
            }
            takenWaits++;
        }

        @Override
        public void close() {
            bodyKib.release(takenBodyKib);
            bulkKib.release(takenBulkKib);
            waits.release(takenWaits);
        }
    }

    private Refusal tooLarge() {
        return new Refusal(413, "The request is larger than max_task_bytes, which is " + maxBodyBytes);
    }

    private static int take(Semaphore room, int amount) {
        try {
            if (room.tryAcquire(amount, PATIENCE_SECONDS, SECONDS)) {
                return amount;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        throw new Refusal(503, "Too many large requests are open");
    }

    private static byte[] join(List<byte[]> chunks, int total) {
        if (chunks.size() == 1) {
            return chunks.get(0);
        }
        ByteBuffer whole = ByteBuffer.allocate(total);
        chunks.forEach(whole::put);
        return whole.array();
    }
}
