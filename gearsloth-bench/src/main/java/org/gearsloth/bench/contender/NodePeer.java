package org.gearsloth.bench.contender;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MINUTES;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scope;

/** BullMQ or Graphile Worker, with a process for the client and one for the worker. */
public final class NodePeer implements Contender.Bulk, Contender.FanOut {
    public static final String BULLMQ_ON_REDIS = "BullMQ on Redis, appendfsync always";
    private final AtomicLong numbers = new AtomicLong();
    private final Map<String, CompletableFuture<Boolean>> open = new ConcurrentHashMap<>();
    private final NodeProcess client;
    private final CompletableFuture<IOException> failure;

    private NodePeer(Scope scope, NodeProject project, String address, Arrivals arrivals) throws Exception {
        Path folder = project.install();
        client = new NodeProcess(
                scope,
                folder,
                number -> requireNonNull(open.remove(number)).complete(true),
                project.script(),
                "client",
                address);
        NodeProcess worker = new NodeProcess(
                scope, folder, line -> arrivals.note(line.getBytes(US_ASCII)), project.script(), "worker", address);
        failure = CompletableFuture.anyOf(client.end(), worker.end()).thenApply(ended -> {
            IOException cause = new IOException("a process of " + project.script() + " has ended");
            open.values().forEach(request -> request.completeExceptionally(cause));
            return cause;
        });
    }

    public static NodePeer bullMq(Scope scope, Arrivals arrivals) throws Exception {
        return new NodePeer(scope, NodeProject.BULLMQ, Integer.toString(Redis.start(scope)), arrivals);
    }

    /** BullMQ on PostgreSQL, in place of Redis. */
    public static NodePeer bullMq(Scope scope, Database database, Arrivals arrivals) throws Exception {
        return new NodePeer(scope, NodeProject.BULLMQ, database.url().substring("jdbc:".length()), arrivals);
    }

    public static NodePeer graphile(Scope scope, Database database, Arrivals arrivals) throws Exception {
        return new NodePeer(scope, NodeProject.GRAPHILE, database.url().substring("jdbc:".length()), arrivals);
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        return ask("one " + due + " " + payload);
    }

    @Override
    public CompletableFuture<?> submitAll(List<String> payloads, long due) {
        return ask("many " + due + " " + String.join(" ", payloads));
    }

    /** Only BullMQ has workflows. */
    @Override
    public CompletableFuture<?> submitFanOut(List<String> payloads) {
        return ask("flow " + String.join(" ", payloads));
    }

    @Override
    public void settle() {
        ask("settle").orTimeout(1, MINUTES).join();
    }

    private CompletableFuture<?> ask(String request) {
        String number = Long.toString(numbers.incrementAndGet());
        CompletableFuture<Boolean> answer = new CompletableFuture<>();
        open.put(number, answer);
        client.send(number + " " + request);
        if (failure.isDone()) {
            answer.completeExceptionally(failure.join());
        }
        return answer;
    }
}
