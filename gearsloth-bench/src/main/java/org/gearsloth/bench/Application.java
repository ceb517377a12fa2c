package org.gearsloth.bench;

import java.util.List;
import java.util.concurrent.CompletableFuture;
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

    Application(Scope scope, List<String> gearmandFlags, Arrivals arrivals) {
        server = scope.own(Gearmand.start(gearmandFlags.toArray(String[]::new)));
        client = scope.own(
                GearmanClient.builder().servers(List.of(server.address())).build());
        GearmanWorker worker = scope.own(
                GearmanWorker.builder().servers(List.of(server.address())).build());
        worker.register(
                FUNCTION,
                FunctionOptions.defaults().concurrency(Trials.IN_FLIGHT).inline(),
                job -> {
                    arrivals.note(job.payload().bytes());
                    job.complete();
                });
        server.awaitWorkers(FUNCTION);
    }

    CompletableFuture<?> submit(Request request) {
        return client.submit(request).result();
    }
}
