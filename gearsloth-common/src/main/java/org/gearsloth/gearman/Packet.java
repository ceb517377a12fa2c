package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

/**
 * One message. Its last argument may hold any bytes; the others hold no NUL.
 *
 * @param skipped the size of a last argument that the reader passed over, else 0
 */
record Packet(PacketType type, byte[][] arguments, long skipped) {
    static final byte[] EMPTY = {};
    static final int HEADER_BYTES = 12;

    static Packet of(PacketType type, byte[]... arguments) {
        // Later, a null would bring down the writing thread and every job on its connection.
        for (byte[] argument : arguments) {
            requireNonNull(argument, "The data is null");
        }
        return new Packet(type, arguments, 0);
    }

    byte[] bytes(int index) {
        return arguments[index];
    }

    String text(int index) {
        return new String(arguments[index], UTF_8);
    }

    /** A counter, or 0 for anything else: workers put what they like in a status. */
    long number(int index) {
        try {
            return Long.parseLong(text(index).strip());
        } catch (NumberFormatException e) {
            return 0;
        }
    }

    int bodyLength() {
        int length = Math.max(0, arguments.length - 1);
        for (byte[] argument : arguments) {
            length += argument.length;
        }
        return length;
    }
}
