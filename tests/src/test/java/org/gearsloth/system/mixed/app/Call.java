package org.gearsloth.system.mixed.app;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * One worker's time with one job. Times are epoch milliseconds.
 *
 * @param server the number of the job server that it came from, counted from 0
 * @param dropped whether the worker was killed, so that its reply may never have been sent
 */
public record Call(
        String function,
        String payload,
        String id,
        int delivery,
        long due,
        int server,
        long start,
        long end,
        Reply.Kind reply,
        boolean dropped) {
    public boolean succeeded() {
        return reply == Reply.Kind.SUCCEED;
    }

    /** The part of the payload before its first colon, which names a series, a group or a key. */
    public String owner() {
        return payload.split(":", 2)[0];
    }

    /** The number after that colon. */
    public int number() {
        return Integer.parseInt(payload.split(":", 2)[1]);
    }

    /** The first calls found to be open together in a greater number than the limit, or none. */
    public static List<Call> overLimit(List<Call> calls, int limit) {
        List<Call> open = new ArrayList<>();
        for (Call call :
                calls.stream().sorted(Comparator.comparingLong(Call::start)).toList()) {
            open.removeIf(earlier -> earlier.end <= call.start);
            open.add(call);
            if (open.size() > limit) {
                return open;
            }
        }
        return List.of();
    }

    @Override
    public String toString() {
        return "%s(%s) as %s, delivery %d, at %s for %d ms: %s"
                .formatted(
                        function,
                        payload,
                        id,
                        delivery,
                        Instant.ofEpochMilli(start),
                        end - start,
                        dropped ? "DROPPED" : reply);
    }
}
