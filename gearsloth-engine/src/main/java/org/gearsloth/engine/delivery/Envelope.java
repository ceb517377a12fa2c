package org.gearsloth.engine.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.Objects;
import java.util.function.Supplier;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.input.BadInputException;

/**
 * A delivery on its way to a built-in controller: a line of what only the ledger knows, and then the task.
 *
 * @param reportsStart whether the controller must report at once that a worker has started
 * @param resultBytes how much of the worker's result the controller must report whole
 * @param number which delivery of the task it is, from 1
 * @param due when the task first fell due
 * @param expires when the task expires, or 0
 * @param call the unique id of a worker's job that a stopping controller leaves running, or the empty text
 * @param task gives the task's JSON, which is seldom needed for a delivery that stays within its process
 */
public record Envelope(
        boolean reportsStart,
        int resultBytes,
        int number,
        long due,
        long timeoutMillis,
        long expires,
        String call,
        Supplier<byte[]> task) {
    private static final int FIELDS = 7;
    private static final int MAX_LINE_BYTES = 200;

    /** Release 1.1 has no first two fields. These stand in for them. */
    private static final String PREVIOUS_START = "1 " + Ended.MAX_BYTES + " ";

    static Envelope of(Dispatch dispatch, String controller) {
        return new Envelope(
                dispatch.reportsStart(),
                dispatch.resultBytes(),
                dispatch.number(),
                dispatch.firstDue(),
                dispatch.timeoutMillis(),
                dispatch.expires(),
                "",
                () -> dispatch.toJson(controller));
    }

    /** Throws {@link BadInputException} if the bytes are no envelope of this release, or of 1.1 if {@code previous}. */
    static Envelope parse(byte[] bytes, boolean previous) {
        int end = 0;
        while (end < Math.min(bytes.length, MAX_LINE_BYTES) && bytes[end] != '\n') {
            end++;
        }
        String[] fields = ((previous ? PREVIOUS_START : "") + new String(bytes, 0, end, UTF_8)).split(" ", FIELDS);
        try {
            if (fields.length == FIELDS && end < bytes.length && bytes[end] == '\n') {
                byte[] task = Arrays.copyOfRange(bytes, end + 1, bytes.length);
                return new Envelope(
                        fields[0].equals("1"),
                        Objects.checkIndex(Integer.parseInt(fields[1]), Order.MAX_RESULT_BYTES),
                        Integer.parseInt(fields[2]),
                        Long.parseLong(fields[3]),
                        Long.parseLong(fields[4]),
                        Long.parseLong(fields[5]),
                        fields[6],
                        () -> task);
            }
        } catch (NumberFormatException | IndexOutOfBoundsException e) {
            // The envelope is refused below.
        }
        throw new BadInputException("Only a runner sends jobs to this function");
    }

    /** Whether another task waits for the outcome. Only a workflow's step must report more than the history keeps. */
    public boolean isAwaited() {
        return resultBytes > Ended.MAX_BYTES;
    }

    Envelope handingOver(String runningCall) {
        return new Envelope(reportsStart, resultBytes, number, due, timeoutMillis, expires, runningCall, task);
    }

    byte[] toBytes() {
        byte[] line = ((reportsStart ? "1 " : "0 ")
                        + resultBytes
                        + ' '
                        + number
                        + ' '
                        + due
                        + ' '
                        + timeoutMillis
                        + ' '
                        + expires
                        + ' '
                        + call
                        + '\n')
                .getBytes(UTF_8);
        byte[] json = task.get();
        byte[] bytes = Arrays.copyOf(line, line.length + json.length);
        System.arraycopy(json, 0, bytes, line.length, json.length);
        return bytes;
    }
}
