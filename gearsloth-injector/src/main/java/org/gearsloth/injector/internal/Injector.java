package org.gearsloth.injector.internal;

import java.util.ServiceLoader;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.service.TaskOperations;
import org.gearsloth.engine.service.TaskService;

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
        Workers workers = new FreshWorkers(
                context.services().directory(), context.services().ticker());
        TaskService service = new TaskService(
                new TaskOperations(context.ledger(), workers),
                context.config().maxTaskBytes(),
                context.meters(),
                context.complaints());
        Running functions = new GearmanFunctions(context, service);
        return time -> {
            functions.stop(time);
            service.stop(time);
        };
    }
}
