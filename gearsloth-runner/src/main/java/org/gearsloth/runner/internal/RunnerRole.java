package org.gearsloth.runner.internal;

import java.util.LinkedHashMap;
import java.util.Map;
import java.util.ServiceLoader;
import org.gearsloth.daemon.internal.Context;
import org.gearsloth.daemon.internal.Loop;
import org.gearsloth.daemon.internal.Role;
import org.gearsloth.daemon.internal.control.Controllers;
import org.gearsloth.store.internal.Shard;

/** Runs one {@link Runner} for each database. */
public final class RunnerRole implements Role {
    /** For {@link ServiceLoader}. */
    public RunnerRole() {}

    @Override
    public String name() {
        return "runner";
    }

    @Override
    public Running start(Context context) {
        String controller = Controllers.defaultFunction(context.config());
        Map<Runner, Loop> runners = new LinkedHashMap<>();
        for (Shard shard : context.ledger().shards()) {
            Runner runner = new Runner(context, shard, controller);
            runners.put(runner, Loop.start("runner", runner::step));
        }
        return time -> {
            runners.keySet().forEach(Runner::stopClaiming);
            runners.forEach((runner, loop) -> {
                time.await(runner.drained());
                loop.stop(() -> {}, time);
            });
        };
    }
}
