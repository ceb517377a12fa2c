package org.gearsloth.admin.internal.transfer;

import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.stream.IntStream;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/** Reads an export line by line. Trouble with its contents is a {@link BadInputException}. */
public final class ItemLines {
    private static final int MAX_FIRST_LINE = 200;

    /** Room for a task's other fields, and for a result that a workflow keeps. */
    private static final long EXTRA_LINE_BYTES = 16 << 20;

    private final BufferedInputStream in;
    private final long maxLineBytes;
    private long number;
    private boolean ended;

    /** Reads the first line, so that nothing is set up for a file that is no export. */
    public ItemLines(InputStream stream, long maxTaskBytes) throws IOException {
        in = new BufferedInputStream(stream, 1 << 16);
        // A task is written as a string, in which escapes can double its size.
        maxLineBytes = 2 * maxTaskBytes + EXTRA_LINE_BYTES;
        // Some other file may have no line break to stop at.
        StringBuilder start = new StringBuilder();
        in.mark(MAX_FIRST_LINE + 1);
        for (int c; start.length() < MAX_FIRST_LINE && (c = in.read()) >= 0 && c != '\n'; ) {
            start.append((char) c);
        }
        in.reset();
        if (!start.toString().matches("(?s).*\"type\"\\s*:\\s*\"gearsloth\".*") || !(next() instanceof Item.Start)) {
            throw new BadInputException(
                    "This is not what gearsloth export writes, which begins with " + ItemWriter.SIGNATURE
                            + " in UTF-8. Unpack it if it is compressed; new tasks go to submit --input");
        }
    }

    /** The next item, or null at the end. */
    public @Nullable Item next() throws IOException {
        for (byte[] line; (line = readLine()) != null; ) {
            number++;
            if (!isBlank(line)) {
                try {
                    Item item = ItemReader.read(line);
                    ended = item instanceof Item.End;
                    return item;
                } catch (BadInputException e) {
                    throw new BadInputException("Line " + number + ": " + e.getMessage());
                }
            }
        }
        if (!ended) {
            throw new BadInputException("The export is cut short after line " + number + ": its last line must be "
                    + ItemWriter.json(new Item.End()));
        }
        return null;
    }

    /** Returns null at the end. A line past the limit is refused before more of it is read. */
    private byte @Nullable [] readLine() throws IOException {
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        byte[] part = new byte[1024];
        while (true) {
            in.mark(part.length);
            int count = in.read(part);
            if (count < 0) {
                return line.size() == 0 ? null : line.toByteArray();
            }
            int end = 0;
            while (end < count && part[end] != '\n') {
                end++;
            }
            line.write(part, 0, end);
            if (line.size() > maxLineBytes) {
                throw new BadInputException("Line " + (number + 1) + ": it is longer than " + maxLineBytes
                        + " bytes. If it holds a task that large, raise max_task_bytes");
            }
            if (end < count) {
                in.reset();
                in.skipNBytes(end + 1L);
                return line.toByteArray();
            }
        }
    }

    private static boolean isBlank(byte[] line) {
        return IntStream.range(0, line.length).allMatch(at -> Json.isSpace(line[at]));
    }
}
