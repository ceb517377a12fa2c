package org.gearsloth.system.chaos;

import java.time.Instant;
import java.util.List;
import org.gearsloth.system.mixed.app.Call;

/**
 * What the client and the workers saw of one task. Times are epoch milliseconds.
 *
 * @param detail the id that was acknowledged, or why there is none
 * @param runs in the order of their starts
 */
record History(int number, long submitted, long answered, long due, Answer answer, String detail, List<Run> runs) {
    enum Answer {
        ACKNOWLEDGED,
        REFUSED,
        /** The connection was lost, or the client gave up. Such a task may run or not. */
        UNANSWERED
    }

    /**
     * One worker's time with the task.
     *
     * @param id the one that it ran under
     * @param server the name of the job server that it came from
     * @param dropped whether its worker was killed
     */
    record Run(String id, String server, long start, long end, boolean dropped) {
        Run(String id, String server, long start, long end) {
            this(id, server, start, end, false);
        }

        static Run of(Call call) {
            return new Run(call.id(), Cluster.JOB_SERVERS.get(call.server()), call.start(), call.end(), call.dropped());
        }

        @Override
        public String toString() {
            return id + " from " + server + " at " + Instant.ofEpochMilli(start) + " for " + (end - start) + " ms";
        }
    }

    History with(List<Run> seen) {
        return new History(number, submitted, answered, due, answer, detail, seen);
    }

    @Override
    public String toString() {
        return "task " + number + ", submitted " + Instant.ofEpochMilli(submitted) + ", due "
                + Instant.ofEpochMilli(due) + ", " + answer + " after " + (answered - submitted) + " ms (" + detail
                + "), ran " + runs;
    }
}
