package org.gearsloth.gearman;

import java.nio.charset.Charset;

/** The bytes of a job, a result or a message. */
public final class Payload {
    private static final int EXCERPT_BYTES = 1000;

    private final byte[] bytes;
    private final Charset charset;

    Payload(byte[] bytes, Charset charset) {
        this.bytes = bytes;
        this.charset = charset;
    }

    /** {@return the bytes themselves, not a copy} */
    public byte[] bytes() {
        return bytes;
    }

    /** {@return the bytes as text in the charset of the client or worker} */
    public String text() {
        return new String(bytes, charset);
    }

    String excerpt() {
        return bytes.length <= EXCERPT_BYTES ? text() : new String(bytes, 0, EXCERPT_BYTES, charset) + "...";
    }

    @Override
    public String toString() {
        return excerpt();
    }
}
