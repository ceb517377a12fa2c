package org.gearsloth.bench.contender;

import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.bench.database.Database;
import org.gearsloth.bench.trial.Arrivals;
import org.gearsloth.bench.trial.Contender;
import org.gearsloth.bench.trial.Scope;
import org.gearsloth.bench.trial.Trials;
import org.gearsloth.testkit.Ports;

/** A gearslothd that gets its tasks through the HTTP API. */
public final class GearslothHttp implements Contender.Bulk {
    private final Gearsloth gearsloth;
    private final HttpLoad load;

    public GearslothHttp(Scope scope, Database database, Arrivals arrivals) throws IOException {
        int port = Ports.free();
        gearsloth = new Gearsloth(scope, database, Installation.SINGLE, arrivals, "--http=127.0.0.1:" + port);
        load = scope.own(new HttpLoad(port, Trials.IN_FLIGHT));
    }

    @Override
    public CompletableFuture<?> submit(String payload, long due) {
        return load.post(TaskJson.task(payload, due));
    }

    @Override
    public CompletableFuture<?> submitAll(List<String> payloads, long due) {
        return load.post(TaskJson.tasks(payloads, due));
    }

    @Override
    public void settle() {
        gearsloth.settle();
    }
}
