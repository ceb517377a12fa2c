package org.gearsloth.admin.internal.command;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.gearsloth.admin.internal.command.InputBytes.END;

import java.io.IOException;
import java.util.Arrays;
import java.util.regex.Pattern;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * Splits input into tasks: objects that each start on a line of their own, printed on one line or on many, or the
 * elements of an array. It holds one task at a time, and leaves the checking of its JSON to the caller.
 */
final class TaskReader {
    private static final int SAMPLE_BYTES = 1000;
    private static final Pattern CRONTAB = Pattern.compile(
            "(?s)(?:[\\d*][\\d*/,-]*+\\s++){2}(?:[\\w*/,?#-]++\\s++){3}\\S.*|@[a-z]++\\s.*|[A-Z_]++ ?=.*");
    private static final Pattern CSV = Pattern.compile("(?s)[^{}]*[,;\\t].*");

    private final InputBytes in;
    private final int maxBytes;
    private byte[] task = new byte[256];
    private int length;
    private boolean inArray;
    private boolean atArrayStart;
    private boolean hasArray;
    private long startLine = 1;
    private long endLine;
    private long count;

    TaskReader(InputBytes in, int maxBytes) {
        this.in = in;
        this.maxBytes = maxBytes;
    }

    /** Where the task that was read last starts, or the one that could not be read. */
    String place() {
        return "line " + startLine + (hasArray ? ", task " + count : "");
    }

    /** The line on which the last task ended. */
    long endLine() {
        return endLine;
    }

    /** Whether tasks may share a line, so that only their numbers tell them apart. */
    boolean hasArray() {
        return hasArray;
    }

    boolean isDry() throws IOException {
        return in.isDry();
    }

    /** The next task, or null at the end. It throws {@link BadInputException} at anything else. */
    byte @Nullable [] next() throws IOException {
        count++;
        if (!findTask()) {
            return null;
        }
        if (in.peek() != '{') {
            throw new BadInputException(explainOtherText());
        }
        boolean whole = readObject();
        endLine = in.line();
        if (whole && !inArray) {
            finishLine();
        }
        return Arrays.copyOf(task, length);
    }

    /** Moves past brackets and commas, and returns false at the end of the input. */
    private boolean findTask() throws IOException {
        while (true) {
            int next = skipSpace();
            if (next == END && inArray) {
                throw new BadInputException("The array has no closing ]");
            } else if (!inArray && next == '[') {
                inArray = true;
                atArrayStart = true;
                hasArray = true;
            } else if (inArray && next == ']') {
                inArray = false;
            } else if (!inArray || atArrayStart) {
                atArrayStart = false;
                return next != END;
            } else if (in.read() == ',') {
                skipSpace();
                return true;
            } else {
                throw new BadInputException("Expected a comma or ] after a task in the array");
            }
            in.read();
        }
    }

    /** Stops early where the object is surely broken, so that one bad line does not swallow those after it. */
    private boolean readObject() throws IOException {
        length = 0;
        int depth = 0;
        int previous = ':';
        do {
            int next = in.peek();
            if (next == END || (next == '{' && previous != ':' && previous != ',' && previous != '[')) {
                return false;
            }
            keep(in.read());
            if (next == '"' && !readString()) {
                return false;
            }
            depth += next == '{' || next == '[' ? 1 : next == '}' || next == ']' ? -1 : 0;
            previous = next > ' ' ? next : previous;
        } while (depth > 0);
        return true;
    }

    private boolean readString() throws IOException {
        for (boolean escaped = false; in.peek() != END && in.peek() != '\n'; ) {
            int next = in.read();
            keep(next);
            if (next == '"' && !escaped) {
                return true;
            }
            escaped = next == '\\' && !escaped;
        }
        return false;
    }

    /** Takes the line's end too, so that a pipe is dry once its last task is read. */
    private void finishLine() throws IOException {
        boolean broken = false;
        while (in.peek() == ' ' || in.peek() == '\t' || in.peek() == '\r') {
            broken |= in.read() == '\r';
        }
        if (in.peek() == '\n') {
            in.read();
        } else if (in.peek() != END && !broken) {
            throw new BadInputException(
                    "There is more after the task on its line; give each task a line, or put them in an array");
        }
    }

    /** Also skips byte-order marks, of which joined files have several. */
    private int skipSpace() throws IOException {
        while (true) {
            startLine = in.line();
            int next = in.peek();
            if (next != ' ' && next != '\t' && next != '\r' && next != '\n' && next != 0xef) {
                return next;
            }
            if (in.read() == 0xef && (in.read() != 0xbb || in.read() != 0xbf)) {
                throw new BadInputException("Expected a task, which is a JSON object");
            }
        }
    }

    private String explainOtherText() throws IOException {
        String first = sampleLine();
        String line = first;
        while (count == 1 && !inArray && line.startsWith("#") && skipSpace() != END) {
            line = sampleLine();
        }
        if (count == 1 && !inArray && CRONTAB.matcher(line).matches()) {
            return "This looks like a crontab, and tasks are JSON. Gearsloth calls Gearman functions and runs no"
                    + " commands, so submit each line as: gearsloth submit FUNCTION --cron 'SCHEDULE' --key NAME";
        }
        if (count == 1 && !inArray && CSV.matcher(line).matches()) {
            return "This looks like CSV, and tasks are JSON. Convert each row to a line such as"
                    + " {\"func_name\": \"mail\", \"payload\": \"hello\", \"after\": 60}";
        }
        if (first.startsWith("#")) {
            return "Expected a task, not a comment, which JSON does not have";
        }
        return "Expected a task, which is a JSON object, not "
                + (first.isEmpty() ? "the end" : first.substring(0, Math.min(first.length(), 60)));
    }

    private String sampleLine() throws IOException {
        byte[] sample = new byte[SAMPLE_BYTES];
        int size = 0;
        while (size < sample.length && in.peek() != END && in.peek() != '\n') {
            sample[size++] = (byte) in.read();
        }
        return new String(sample, 0, size, UTF_8).strip();
    }

    private void keep(int next) {
        if (length == maxBytes) {
            throw new BadInputException("The task is too large for max_task_bytes");
        }
        if (length == task.length) {
            task = Arrays.copyOf(task, (int) Math.min(maxBytes, 2L * length));
        }
        task[length++] = (byte) next;
    }
}
