package org.gearsloth.bench.contender;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Trials;
import org.gearsloth.gearman.FunctionOptions;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.Request;
import org.gearsloth.testkit.Gearmand;

/** A gearmand, with a client and a worker that use Gearsloth's library. */
final class Application {
    static final String FUNCTION = "work";

    final Gearmand server;

    private final GearmanClient client;
    private final GearmanWorker worker;

    Application(Scope scope) {
        server = scope.own(Gearmand.start());
        client = scope.own(
                GearmanClient.builder().servers(List.of(server.address())).build());
        worker = scope.own(
                GearmanWorker.builder().servers(List.of(server.address())).build());
    }

    /** Makes the worker hand each payload of a function to a listener. */
    void serve(String function, Consumer<byte[]> listener) {
        worker.register(
                function,
                FunctionOptions.defaults().concurrency(Trials.IN_FLIGHT).inline(),
                job -> {
                    listener.accept(job.payload().bytes());
                    job.complete();
                });
        server.awaitWorkers(function);
    }

    CompletableFuture<?> submit(String function, String request) {
        return client.submit(Request.of(function, request)).result();
    }
}
