import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Locale;
import java.util.concurrent.CompletionStage;
import org.gearsloth.daemon.Controller;
import org.gearsloth.daemon.Delivery;

/** Calls the worker with the payload in capitals, which shows that this controller ran. */
public final class Shout implements Controller {
    @Override
    public String name() {
        return "shout";
    }

    @Override
    public CompletionStage<?> control(Delivery delivery) {
        String loud = new String(delivery.task().payload(), UTF_8).toUpperCase(Locale.ROOT);
        return delivery.call(delivery.task().function(), loud.getBytes(UTF_8));
    }
}
