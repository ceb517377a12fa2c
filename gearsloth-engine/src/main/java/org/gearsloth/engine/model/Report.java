package org.gearsloth.engine.model;

import org.gearsloth.task.internal.TaskRef;
import org.jspecify.annotations.Nullable;

/** News of a task that was sent. */
public sealed interface Report {
    TaskRef task();

    /** The token of the delivery that it is about, or the empty text. */
    String token();

    /** The most bytes that its result or its text takes. */
    int size();

    /**
     * It has succeeded, in whichever delivery.
     *
     * @param token the delivery's, or the empty text
     * @param result the worker's, cut one byte after the number that its delivery had to report whole
     * @param runMillis how long the worker took, or -1
     */
    record Done(TaskRef task, String token, byte @Nullable [] result, long runMillis) implements Report {
        public Done(TaskRef task) {
            this(task, "", null, -1);
        }

        @Override
        public int size() {
            return result == null ? 0 : result.length;
        }
    }

    /**
     * Its worker has answered with steps, which are to take the task's place. Nobody has checked them yet.
     *
     * @param result the worker's whole result, which is valid JSON of the form {@code {"gearsloth": {"steps": ...}}}
     */
    record Steps(TaskRef task, String token, byte[] result, long runMillis) implements Report {
        @Override
        public int size() {
            return result.length;
        }
    }

    /** The last WORK_STATUS of the delivery's worker. It may be lost on the way, and is then reported again. */
    record Progress(TaskRef task, String token, long done, long total) implements Report {
        @Override
        public int size() {
            return 0;
        }
    }

    /**
     * News of one delivery, which is ignored once that is over. A built-in controller's delivery has a token. The empty
     * token stands for the current delivery to any other controller.
     *
     * @param millis and {@code text} are as the kind says
     */
    record News(TaskRef task, String token, Kind kind, long millis, String text) implements Report {
        public News(TaskRef task, String token, Kind kind, long millis) {
            this(task, token, kind, millis, "");
        }

        @Override
        public int size() {
            return 3 * text.length();
        }
    }

    enum Kind {
        /** With the error. Without a retry delay, it waits the milliseconds, or out its lease if they are -1. */
        FAILED,
        /** Its worker wants it again after the milliseconds. The delivery does not count. */
        SNOOZED,
        /** Its worker has failed it for good, with the reason. */
        GAVE_UP,
        /** No worker has it or can get it. The delivery does not count, and is made again after the milliseconds. */
        RETURNED,
        /** The same, but it may have run or still run. With milliseconds, only if it was doubted then and still is. */
        LOST,
        /** With an error that does not end the delivery. */
        NOTED,
        /** A worker has had it for the milliseconds. This can be reported more than once. */
        STARTED,
        /** It is in good hands, and must not be sent again for the milliseconds. */
        EXTENDED,
        /** Its controller has lost the connection that it came on, so only another's signs of life count. */
        ABANDONED,
        /** A runner cannot find it. One that can should say so. */
        DOUBTED,
        FOUND;

        public boolean endsDelivery() {
            return compareTo(LOST) <= 0;
        }
    }
}
