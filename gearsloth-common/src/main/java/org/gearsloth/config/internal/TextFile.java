package org.gearsloth.config.internal;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.gearsloth.config.ConfigException;

/** Reads a small file in UTF-8 or UTF-16, with or without a byte-order mark. */
public final class TextFile {
    private static final int MAX_BYTES = 1 << 20;

    private TextFile() {}

    public static Path path(String name) {
        try {
            return Path.of(name);
        } catch (InvalidPathException e) {
            throw new ConfigException("\"" + name + "\" is not a usable path: " + e.getReason(), e);
        }
    }

    public static String read(Path file) {
        // A stream, since the file may be a pipe from the shell.
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new ConfigException(file + ": the file is larger than 1 MiB");
            }
            return decode(file.toString(), bytes);
        } catch (IOException e) {
            throw new ConfigException("cannot read " + file + ": " + reason(e), e);
        }
    }

    /** Reads a file that holds one value, such as a secret. The line breaks at its end are not part of the value. */
    public static String readValue(Path file) {
        String text = read(file);
        int end = text.length();
        while (end > 0 && (text.charAt(end - 1) == '\n' || text.charAt(end - 1) == '\r')) {
            end--;
        }
        if (text.isBlank()) {
            throw new ConfigException(file + " is empty");
        }
        return text.substring(0, end);
    }

    public static String decode(String name, byte[] bytes) {
        Charset charset = charset(name, bytes);
        CharBuffer decoded = CharBuffer.allocate(bytes.length);
        boolean failed = charset.newDecoder()
                .decode(ByteBuffer.wrap(bytes), decoded, true)
                .isError();
        String text = decoded.flip().toString().replaceFirst("^\\x{FEFF}+", "");
        if (failed) {
            long line = 1 + text.chars().filter(c -> c == '\n').count();
            int column = text.length() - text.lastIndexOf('\n');
            throw new ConfigException(name + ": line " + line + ", column " + column + ": this is not valid " + charset
                    + "; save the file as UTF-8");
        }
        return text;
    }

    /** JSON and PEM start with ASCII, so without a mark the place of the zero byte tells the byte order. */
    public static Charset charset(String name, byte[] bytes) {
        if (bytes.length < 2) {
            return StandardCharsets.UTF_8;
        }
        if (bytes.length >= 4 && ((bytes[0] | bytes[1]) == 0 || (bytes[2] | bytes[3]) == 0)) {
            throw new ConfigException(name + ": the file is UTF-32 or not text; save it as UTF-8");
        }
        int first = Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort());
        if (first == 0xFEFF || bytes[0] == 0) {
            return StandardCharsets.UTF_16BE;
        }
        return first == 0xFFFE || bytes[1] == 0 ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8;
    }

    private static String reason(IOException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied";
        }
        return String.valueOf(failure instanceof FileSystemException e ? e.getReason() : failure.getMessage());
    }
}
