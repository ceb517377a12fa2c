package org.gearsloth.engine.jobs;

import static java.util.Objects.requireNonNullElse;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.Job;
import org.gearsloth.gearman.JobServer;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Request;
import org.gearsloth.gearman.WorkerJob;

/** A real job server. */
public record GearmanServer(JobServer server) implements Server {

    private static final Pattern VERSION = Pattern.compile("(\\d{1,3})\\.(\\d{1,3})(?:\\.(\\d{1,3}))?.*");
    private static final int[] OLDEST = {1, 1, 12};

    /** What to tell an operator about a server's version, if it is too old. Other programs number theirs otherwise. */
    public static Optional<String> versionFault(String version) {
        Matcher parts = VERSION.matcher(version.strip());
        boolean old = parts.matches()
                && Arrays.compare(
                                IntStream.rangeClosed(1, 3)
                                        .map(i -> Integer.parseInt(requireNonNullElse(parts.group(i), "0")))
                                        .toArray(),
                                OLDEST)
                        < 0;
        return old
                ? Optional.of("it is gearmand " + version.strip() + ", and Gearsloth needs 1.1.12 or later")
                : Optional.empty();
    }

    /** What to tell an operator about a version that works, but has a fault which Gearsloth cannot wholly avoid. */
    public static Optional<String> versionWarning(String version) {
        return version.strip().matches("2\\.0\\.0(\\D.*)?")
                ? Optional.of("it is gearmand 2.0.0, which can lose another job after one is withdrawn, if a worker"
                        + " serves several functions that use different priorities")
                : Optional.empty();
    }

    @Override
    public boolean isConnected() {
        return server.isConnected();
    }

    @Override
    public Submitted submit(Order order) {
        Listener listener = order.listener();
        Request request = Request.of(order.function(), order.payload())
                .unique(order.unique())
                .priority(order.priority())
                .maxResultBytes(Order.MAX_RESULT_BYTES, order.keptBytes())
                .onStatus(listener::status)
                .onData(data -> listener.data())
                .onWarning(warning -> listener.data());
        return new SubmittedJob(server.submit(order.background() ? request.background() : request));
    }

    @Override
    public CompletableFuture<JobStatus> locate(String unique) {
        return server.statusByUnique(unique);
    }

    @Override
    public CompletableFuture<List<FunctionStatus>> functions() {
        return server.status();
    }

    @Override
    public CompletableFuture<Map<String, Integer>> drops() {
        Map<String, Integer> drops = new HashMap<>();
        return server.admin("show jobs", line -> {
                    // The columns are the handle, the number of drops, and two flags.
                    int tab = line.indexOf('\t');
                    int end = line.indexOf('\t', tab + 1);
                    if (tab > 0 && end > 0 && !line.startsWith("0\t", tab + 1)) {
                        drops.put(line.substring(0, tab), Integer.parseInt(line, tab + 1, end, 10));
                    }
                })
                .thenApply(end -> drops);
    }

    /** A job that came from this server. */
    public Assignment assignment(WorkerJob job) {
        return new AssignedJob(job, this);
    }

    @Override
    public String toString() {
        return server.toString();
    }

    private record SubmittedJob(Job job) implements Submitted {
        @Override
        public CompletableFuture<String> handle() {
            return job.handle();
        }

        @Override
        public CompletableFuture<Payload> result() {
            return job.result();
        }

        @Override
        public CompletableFuture<JobStatus> status() {
            return job.status();
        }

        @Override
        public CompletableFuture<Boolean> withdraw() {
            return job.withdraw();
        }

        @Override
        public CompletableFuture<Boolean> cancel() {
            return job.cancel();
        }
    }

    private record AssignedJob(WorkerJob job, Server server) implements Assignment {
        @Override
        public String function() {
            return job.function();
        }

        @Override
        public String unique() {
            return job.unique();
        }

        @Override
        public byte[] payload() {
            return job.payload().bytes();
        }

        @Override
        public boolean isAbandoned() {
            return job.isAbandoned();
        }

        @Override
        public void sendStatus(int numerator, int denominator) {
            job.sendStatus(numerator, denominator);
        }

        @Override
        public void complete(byte[] result) {
            job.complete(result);
        }

        @Override
        public void fail(String reason) {
            job.fail(reason);
        }
    }
}
