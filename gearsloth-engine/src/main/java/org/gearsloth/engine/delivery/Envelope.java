package org.gearsloth.engine.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.function.Supplier;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.task.internal.input.BadInputException;

/**
 * A delivery on its way to a built-in controller: a line of what only the ledger knows, and then the task.
 *
 * @param number which delivery of the task it is, from 1
 * @param due when the task first fell due
 * @param expires when it expires, or 0
 * @param call the unique id of a worker's job that a stopping controller leaves running, or the empty text
 * @param task gives the task's JSON, which a delivery by the {@link Shortcut} seldom needs
 */
public record Envelope(int number, long due, long timeoutMillis, long expires, String call, Supplier<byte[]> task) {
    public static Envelope of(Dispatch dispatch, String controller) {
        return new Envelope(
                dispatch.number(),
                dispatch.firstDue(),
                dispatch.timeoutMillis(),
                dispatch.expires(),
                "",
                () -> dispatch.toJson(controller));
    }

    public static Envelope parse(byte[] bytes) {
        int end = 0;
        while (end < bytes.length && bytes[end] != '\n') {
            end++;
        }
        String[] head = new String(bytes, 0, Math.min(end, 200), UTF_8).split(" ", 5);
        try {
            if (head.length == 5 && end < bytes.length) {
                byte[] task = Arrays.copyOfRange(bytes, end + 1, bytes.length);
                return new Envelope(
                        Integer.parseInt(head[0]),
                        Long.parseLong(head[1]),
                        Long.parseLong(head[2]),
                        Long.parseLong(head[3]),
                        head[4],
                        () -> task);
            }
        } catch (NumberFormatException e) {
            // Refused below.
        }
        throw new BadInputException("Only a runner sends jobs to this function");
    }

    public Envelope handingOver(String runningCall) {
        return new Envelope(number, due, timeoutMillis, expires, runningCall, task);
    }

    public byte[] toBytes() {
        byte[] head = (number + " " + due + ' ' + timeoutMillis + ' ' + expires + ' ' + call + '\n').getBytes(UTF_8);
        byte[] json = task.get();
        byte[] bytes = Arrays.copyOf(head, head.length + json.length);
        System.arraycopy(json, 0, bytes, head.length, json.length);
        return bytes;
    }
}
