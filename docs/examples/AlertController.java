import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;
import org.gearsloth.gearman.GearmanException;

/** Calls the worker. If the worker fails, the task goes to the function {@code alert} and is not tried again. */
public class AlertController implements Controller {
    @Override
    public String name() {
        return "alert";
    }

    @Override
    public CompletionStage<?> control(Delivery delivery) {
        return delivery.call()
                .exceptionallyCompose(failure -> failure instanceof GearmanException
                        ? delivery.call("alert", delivery.task().toJson().getBytes(UTF_8))
                        : CompletableFuture.failedFuture(failure));
    }
}
