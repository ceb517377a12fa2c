package org.gearsloth.admin.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import org.gearsloth.config.internal.TextFile;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** A file or a pipe in UTF-8 or UTF-16, read as UTF-8 one byte at a time. */
final class InputBytes {
    static final int END = -1;

    private static final int BUFFER_SIZE = 1 << 16;
    private static final int SNIFFED_BYTES = 4;

    private final PushbackInputStream in;
    private final @Nullable Reader utf16;
    private byte[] buffer = new byte[BUFFER_SIZE];
    private int from;
    private int to;
    private boolean ended;
    private long line = 1;

    InputBytes(String name, InputStream source) throws IOException {
        in = new PushbackInputStream(source, SNIFFED_BYTES);
        byte[] start = in.readNBytes(SNIFFED_BYTES);
        in.unread(start);
        Charset charset = TextFile.charset(name, start);
        utf16 = charset.equals(UTF_8) ? null : new InputStreamReader(in, charset.newDecoder());
    }

    /** The line of the next byte, counting from 1. */
    long line() {
        return line;
    }

    /** Whether the next read would wait for the writer. */
    boolean isDry() throws IOException {
        return from == to && (utf16 == null ? in.available() == 0 : !utf16.ready());
    }

    int peek() throws IOException {
        if (from == to && !ended) {
            from = 0;
            to = Math.max(0, utf16 == null ? in.read(buffer) : transcode(utf16));
            ended = to == 0;
        }
        return from < to ? buffer[from] & 0xff : END;
    }

    int read() throws IOException {
        int next = peek();
        from += next == END ? 0 : 1;
        line += next == '\n' ? 1 : 0;
        return next;
    }

    private int transcode(Reader reader) throws IOException {
        char[] chars = new char[BUFFER_SIZE];
        try {
            buffer = new String(chars, 0, Math.max(0, reader.read(chars))).getBytes(UTF_8);
        } catch (CharacterCodingException e) {
            throw new BadInputException("From here on, the input is not all valid UTF-16; save it as UTF-8");
        }
        return buffer.length;
    }
}
