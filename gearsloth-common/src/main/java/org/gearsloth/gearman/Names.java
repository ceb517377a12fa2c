package org.gearsloth.gearman;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Checks the fields that gearmand corrupts, ignores or hangs up on when they are too long. */
final class Names {
    private static final int MAX_FUNCTION_BYTES = 4096;
    private static final int MAX_ID_BYTES = 63;

    private Names() {}

    static byte[] function(byte[] name) {
        return checked("A function name", name, MAX_FUNCTION_BYTES);
    }

    static byte[] id(String what, String id) {
        return checked(what, id.getBytes(UTF_8), MAX_ID_BYTES);
    }

    private static byte[] checked(String what, byte[] name, int maxBytes) {
        if (name.length == 0 || name.length > maxBytes) {
            throw new IllegalArgumentException(what + " takes 1 to " + maxBytes + " bytes, not " + name.length);
        }
        for (byte b : name) {
            if (b == 0) {
                throw new IllegalArgumentException(what + " cannot contain NUL");
            }
        }
        return name;
    }
}
