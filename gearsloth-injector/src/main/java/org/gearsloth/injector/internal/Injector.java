package org.gearsloth.injector.internal;

import java.util.List;
import java.util.ServiceLoader;
import org.gearsloth.daemon.internal.Context;
import org.gearsloth.daemon.internal.Loop;
import org.gearsloth.daemon.internal.Role;
import org.gearsloth.store.internal.Shard;
import org.gearsloth.task.internal.Functions;

/** Takes tasks from clients and from the inbox, and lets clients steer them. */
public final class Injector implements Role {
    /** For {@link ServiceLoader}. */
    public Injector() {}

    @Override
    public String name() {
        return "injector";
    }

    @Override
    public Running start(Context context) {
        Submits submits = new Submits(context);
        submits.serve();
        new Steering(context).serve();
        List<Shard> shards = context.ledger().shards();
        List<InboxReader> readers = shards.stream()
                .map(shard -> new InboxReader(context, shard, shard.equals(shards.get(0))))
                .toList();
        List<Loop> loops = readers.stream()
                .map(reader -> Loop.start("inbox", reader::step))
                .toList();
        return time -> {
            context.stopServing(
                    time,
                    Functions.SUBMIT,
                    Functions.SUBMIT_MANY,
                    Functions.STATUS,
                    Functions.CANCEL,
                    Functions.RESCHEDULE);
            submits.stop(time);
            for (int i = 0; i < loops.size(); i++) {
                loops.get(i).stop(readers.get(i)::wake, time);
            }
        };
    }
}
