package org.gearsloth.admin.internal.transfer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/** Reads an export line by line. Trouble with its contents is a {@link BadInputException}. */
public final class ItemLines {
    private static final int MAX_FIRST_LINE = 200;

    private final BufferedReader in;
    private long number;
    private boolean ended;

    /** Reads the first line, so that nothing is set up for a file that is no export. */
    public ItemLines(InputStream stream) throws IOException {
        // This charset passes bytes through, for the JSON parser to check.
        in = new BufferedReader(new InputStreamReader(stream, ISO_8859_1), 1 << 16);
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
        for (String line; (line = in.readLine()) != null; ) {
            number++;
            if (!line.isBlank()) {
                try {
                    Item item = ItemReader.read(line.getBytes(ISO_8859_1));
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
}
