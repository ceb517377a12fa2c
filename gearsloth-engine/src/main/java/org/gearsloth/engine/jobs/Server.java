package org.gearsloth.engine.jobs;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.Job;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Ended;

/** One job server. Its futures complete on any thread, in the order of its answers, and fail while it is down. */
public interface Server {
    /** Hears what a worker sends before its result. It must not block. */
    interface Listener {
        Listener NONE = (numerator, denominator) -> {};

        void status(long numerator, long denominator);

        /** A partial result or a warning. */
        default void data() {}
    }

    /**
     * A job to submit.
     *
     * @param keptBytes how much arrives of a result that is past the limit
     */
    record Order(
            byte[] function,
            byte[] payload,
            String unique,
            Priority priority,
            boolean background,
            int keptBytes,
            Listener listener) {
        /** A larger result is cut. One that exhausted the heap would kill each controller in turn, for good. */
        public static final int MAX_RESULT_BYTES = 16 << 20;

        private static final int KEPT_BYTES = Ended.MAX_BYTES + 1;

        public static Order foreground(String function, byte[] payload, String unique, Priority priority) {
            return new Order(function.getBytes(UTF_8), payload, unique, priority, false, KEPT_BYTES, Listener.NONE);
        }

        public static Order background(String function, byte[] payload, String unique, Priority priority) {
            return new Order(function.getBytes(UTF_8), payload, unique, priority, true, 0, Listener.NONE);
        }

        public Order heardBy(Listener other) {
            return new Order(function, payload, unique, priority, background, keptBytes, other);
        }
    }

    /** A submitted job. Its methods do what those of {@link Job} do. */
    interface Submitted {
        CompletableFuture<String> handle();

        CompletableFuture<Payload> result();

        CompletableFuture<JobStatus> status();

        CompletableFuture<Boolean> withdraw();

        CompletableFuture<Boolean> cancel();
    }

    boolean isConnected();

    Submitted submit(Order order);

    /** What it knows of the job with a unique id, of any function. */
    CompletableFuture<JobStatus> locate(String unique);

    CompletableFuture<List<FunctionStatus>> functions();

    /** How often workers have dropped each job, by handle. It is dear, so ask through {@link DropCounts}. */
    CompletableFuture<Map<String, Integer>> drops();
}
