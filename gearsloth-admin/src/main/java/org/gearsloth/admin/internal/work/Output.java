package org.gearsloth.admin.internal.work;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * What one run has produced. The start is kept in memory and the rest in a temporary file, so that any number of runs
 * can have large results at once.
 */
public final class Output implements AutoCloseable {
    /** Gearsloth takes a result of up to 16 MiB. One byte more tells it that this one was cut. */
    private static final int MOST_BYTES = (16 << 20) + 1;

    private static final int MEMORY_BYTES = 256 << 10;

    private final ByteArrayOutputStream start = new ByteArrayOutputStream();
    private @Nullable FileChannel rest;
    private int size;
    private boolean closed;

    /** Whatever is past the limit is dropped. */
    synchronized void add(byte[] bytes, int length) throws IOException {
        int kept = closed ? 0 : Math.min(length, MOST_BYTES - size);
        int inMemory = Math.min(kept, MEMORY_BYTES - start.size());
        start.write(bytes, 0, inMemory);
        for (ByteBuffer more = ByteBuffer.wrap(bytes, inMemory, kept - inMemory); more.hasRemaining(); ) {
            if (rest == null) {
                rest = FileChannel.open(
                        Files.createTempFile("gearsloth-work", null),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE);
            }
            rest.write(more);
        }
        size += kept;
    }

    synchronized boolean isCut() {
        return size == MOST_BYTES;
    }

    synchronized boolean isLarge() {
        return rest != null;
    }

    /** Gives up to so many of the first bytes, as text. */
    synchronized String beginning(int bytes) {
        return new String(start.toByteArray(), 0, Math.min(bytes, start.size()), UTF_8);
    }

    synchronized byte[] bytes() throws IOException {
        byte[] all = Arrays.copyOf(start.toByteArray(), size);
        if (rest != null) {
            InputStream in = Channels.newInputStream(rest.position(0));
            // Each read goes through a native buffer of its own size, which the thread then keeps.
            for (int at = start.size(); at < size; at += MEMORY_BYTES) {
                in.readNBytes(all, at, Math.min(MEMORY_BYTES, size - at));
            }
        }
        return all;
    }

    @Override
    public synchronized void close() throws IOException {
        closed = true;
        if (rest != null) {
            rest.close();
        }
    }
}
