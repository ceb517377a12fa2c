package org.gearsloth.gearman;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;

/** Encodes requests and admin lines onto a stream, many to a write. */
final class PacketWriter {
    private static final int REQUEST_MAGIC = 0x00524551;
    private static final byte[] SEPARATOR = {0};
    private static final byte[] LINE_END = {'\r', '\n'};

    private final OutputStream out;
    private final Runnable progress;
    private final ByteBuffer buffer = ByteBuffer.allocate(32 * 1024);

    /** {@code progress} runs whenever a full buffer has been taken by the stream. */
    PacketWriter(OutputStream out, Runnable progress) {
        this.out = out;
        this.progress = progress;
    }

    void write(Packet packet) throws IOException {
        if (packet.type() == PacketType.TEXT) {
            put(packet.bytes(0));
            put(LINE_END);
            return;
        }
        if (buffer.remaining() < Packet.HEADER_BYTES) {
            flush();
        }
        buffer.putInt(REQUEST_MAGIC).putInt(packet.type().code).putInt(packet.bodyLength());
        for (int i = 0; i < packet.arguments().length; i++) {
            if (i > 0) {
                put(SEPARATOR);
            }
            put(packet.bytes(i));
        }
    }

    void flush() throws IOException {
        out.write(buffer.array(), 0, buffer.position());
        buffer.clear();
    }

    private void put(byte[] bytes) throws IOException {
        for (int from = 0; from < bytes.length; ) {
            if (!buffer.hasRemaining()) {
                flush();
                progress.run();
            }
            int count = Math.min(buffer.remaining(), bytes.length - from);
            buffer.put(bytes, from, count);
            from += count;
        }
    }
}
