package org.gearsloth.runner.internal;

import java.util.ArrayList;
import java.util.List;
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
        List<Runner> runners = new ArrayList<>();
        List<Running> loops = new ArrayList<>();
        for (Shard shard : context.ledger().shards()) {
            Runner runner = new Runner(context, shard, controller);
            Loop claiming = Loop.start("runner", runner::step);
            Loop dealing = Loop.start("deferred", runner.deferred()::step);
            runners.add(runner);
            loops.add(time -> {
                time.await(runner.drained());
                claiming.stop(() -> {}, time);
                dealing.stop(runner.deferred()::stop, time);
            });
        }
        return time -> {
            runners.forEach(Runner::stopClaiming);
            loops.forEach(loop -> loop.stop(time));
        };
    }
}
