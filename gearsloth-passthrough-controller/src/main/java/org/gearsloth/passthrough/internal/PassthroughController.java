package org.gearsloth.passthrough.internal;

import java.util.ServiceLoader;
import java.util.concurrent.CompletionStage;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;

/** Calls the worker once. */
public final class PassthroughController implements Controller {
    /** For {@link ServiceLoader}. */
    public PassthroughController() {}

    @Override
    public String name() {
        return "passthrough";
    }

    @Override
    public CompletionStage<?> control(Delivery delivery) {
        return delivery.call();
    }
}
