package org.gearsloth.admin.internal.query;

import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.ToLongFunction;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.gearman.FunctionStatus;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.JobServer;
import org.gearsloth.gearman.WorkerStatus;
import org.jspecify.annotations.Nullable;

/** The job servers, as they were when asked. */
public record Fleet(List<Server> servers) {
    private static final Duration PATIENCE = Duration.ofSeconds(5);

    /** One job server. With a {@code problem}, it is down and the lists are empty. */
    public record Server(
            JobServer link,
            @Nullable String problem,
            String version,
            List<FunctionStatus> functions,
            List<WorkerStatus> workers) {
        public boolean isUp() {
            return problem == null;
        }

        public long workersOf(String function) {
            return functions.stream()
                    .filter(status -> status.function().equals(function))
                    .mapToLong(FunctionStatus::workers)
                    .sum();
        }
    }

    public static Fleet survey(GearmanClient client) {
        List<CompletableFuture<Server>> answers = client.servers().stream()
                .map(server -> Background.run(() -> ask(server)))
                .toList();
        return new Fleet(answers.stream().map(Background::result).toList());
    }

    public List<Server> up() {
        return servers.stream().filter(Server::isUp).toList();
    }

    public List<Server> serving(String function) {
        return servers.stream().filter(server -> server.workersOf(function) > 0).toList();
    }

    /** A worker is on each of its job servers, so this is the most that any has. Empty if none is up. */
    public OptionalLong workersOf(String function) {
        return up().stream().mapToLong(server -> server.workersOf(function)).max();
    }

    /** How many of a function's jobs wait for a worker, on all servers together. */
    public long queued(String function) {
        return sum(function, FunctionStatus::queued);
    }

    /** How many of a function's jobs workers have. */
    public long running(String function) {
        return sum(function, FunctionStatus::running);
    }

    private long sum(String function, ToLongFunction<FunctionStatus> column) {
        return servers.stream()
                .flatMap(server -> server.functions.stream())
                .filter(status -> status.function().equals(function))
                .mapToLong(column)
                .sum();
    }

    private static Server ask(JobServer server) {
        Countdown patience = Countdown.of(PATIENCE);
        CompletableFuture<List<FunctionStatus>> functions = server.status();
        CompletableFuture<List<WorkerStatus>> connections = server.workers();
        // Not every job server tells its version.
        CompletableFuture<String> version = server.version().exceptionally(failure -> "");
        CompletableFuture<Server> answer = CompletableFuture.allOf(functions, connections, version)
                .thenApply(done -> new Server(
                        server,
                        null,
                        version.join(),
                        functions.join(),
                        connections.join().stream()
                                .filter(peer -> !peer.functions().isEmpty())
                                .toList()));
        patience.await(answer);
        try {
            return answer.isDone()
                    ? Background.result(answer)
                    : down(server, "No answer in " + PATIENCE.toSeconds() + " s");
        } catch (GearmanException e) {
            return down(server, String.valueOf(e.getMessage()));
        }
    }

    private static Server down(JobServer server, String problem) {
        return new Server(server, problem, "", List.of(), List.of());
    }
}
