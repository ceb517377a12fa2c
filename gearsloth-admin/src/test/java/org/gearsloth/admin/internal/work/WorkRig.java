package org.gearsloth.admin.internal.work;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanWorker;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Request;
import org.gearsloth.testkit.Gearmand;

/** A real job server, a worker on it, and a client that sends jobs as a controller does. */
final class WorkRig implements AutoCloseable {
    /** The first delivery of task t1, which fell due a second into 1970. */
    private static final String UNIQUE = "t1:1-1000-";

    final Gearmand gearmand = Gearmand.start();
    final AtomicInteger signsOfLife = new AtomicInteger();
    private final GearmanClient client =
            GearmanClient.builder().servers(List.of(gearmand.address())).build();
    private final List<FunctionWorker> workers = new ArrayList<>();
    private int jobs;

    FunctionWorker serve(Work work, int concurrency, Duration limit) {
        GearmanWorker worker =
                GearmanWorker.builder().servers(List.of(gearmand.address())).build();
        workers.add(new FunctionWorker(worker, "f", concurrency, limit, work));
        return workers.get(workers.size() - 1);
    }

    FunctionWorker serve(Work work) {
        return serve(work, 1, null);
    }

    CompletableFuture<Payload> send(byte[] payload) {
        return client.submit(Request.of("f", payload)
                        .unique(UNIQUE + jobs++)
                        .onStatus((done, total) -> signsOfLife.incrementAndGet()))
                .result();
    }

    CompletableFuture<Payload> send(String payload) {
        return send(payload.getBytes(UTF_8));
    }

    String result(String payload) {
        return send(payload).join().text();
    }

    String failure(String payload) {
        return send(payload).handle((result, failure) -> failure.getMessage()).join();
    }

    @Override
    public void close() throws InterruptedException {
        client.close();
        for (FunctionWorker worker : workers) {
            worker.stop(Duration.ZERO);
        }
        gearmand.close();
    }
}
