package org.gearsloth.injector.internal;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.ServiceLoader;
import org.gearsloth.config.ConfigException;
import org.gearsloth.engine.config.Config;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Context;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.runtime.Role;
import org.gearsloth.engine.service.TaskOperations;
import org.gearsloth.engine.service.TaskService;
import org.gearsloth.injector.internal.http.HttpApi;

/** Takes tasks from clients and from the inbox, and lets clients steer them. */
public final class Injector implements Role {
    /** For {@link ServiceLoader}. */
    public Injector() {}

    @Override
    public String name() {
        return "injector";
    }

    @Override
    public void check(Config config) {
        if (config.http().isPresent()) {
            HttpApi.check(config.http().get());
        }
    }

    @Override
    public Running start(Context context) {
        Workers workers = new FreshWorkers(
                context.services().directory(), context.services().ticker());
        TaskService service = new TaskService(
                new TaskOperations(context.ledger(), workers),
                context.config().maxTaskBytes(),
                context.meters(),
                context.requestLog(),
                context.stalls());
        List<Running> carriers = new ArrayList<>();
        try {
            if (context.config().http().isPresent()) {
                carriers.add(new HttpApi(context.config().http().get(), context, service));
            }
        } catch (ConfigException e) {
            service.stop(Countdown.of(Duration.ZERO));
            throw e;
        }
        carriers.add(new GearmanFunctions(context, service));
        return time -> {
            carriers.forEach(carrier -> carrier.stop(time));
            service.stop(time);
        };
    }
}
