package org.gearsloth.ejector.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Loop;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.runtime.StopStage;
import org.gearsloth.engine.runtime.WakeSignal;

/** Gives an {@link EjectorService} its threads, and keeps each database's history within its limits. */
public final class Ejector implements Role {
    private static final long PRUNE_MILLIS = 1000;

    /** For {@link ServiceLoader}. */
    public Ejector() {}

    @Override
    public String name() {
        return "ejector";
    }

    @Override
    public Running start(Context context) {
        WakeSignal commits = new WakeSignal();
        WakeSignal recalls = new WakeSignal();
        EjectorService service = new EjectorService(context.services(), context.ledger(), commits::ring, recalls::ring);
        List<Running> loops = new ArrayList<>();
        loops.add(Loop.pausing("ejector", context.stalls(), commits, service::commitStep));
        loops.add(Loop.pausing("check for recalls", context.stalls(), recalls, service::recallStep));
        for (StoreLedger store : context.ledger().stores()) {
            if (store.settings().retention() != null) {
                loops.add(Loop.pausing(
                        "pruning of the history", context.stalls(), () -> store.prune() ? 1 : PRUNE_MILLIS));
            }
        }
        service.serve();
        return time -> {
            StopStage.run(millisLeft -> service.stop(), time);
            loops.forEach(loop -> loop.stop(time));
        };
    }
}
