package org.gearsloth.system.mixed.features;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Groups whose tasks keep their order through failures, snoozes and priorities. */
public final class OrderedGroups extends Feature {
    private static final String FUNCTION = "ordered";
    private static final List<String> PRIORITIES = List.of("high", "normal", "low");

    public OrderedGroups(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> switch (attempt == 1 ? pick(payload, 6) : -1) {
            case 0 -> Reply.fail(5);
            case 1 -> Reply.snooze(100);
            default -> Reply.succeed(pick(payload, 60));
        });
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(FUNCTION, "'ordered':true");
    }

    @Override
    public void step(Random random) throws InterruptedException {
        client.submitInBulk(random.ints(1 + random.nextInt(4), 0, 4)
                .mapToObj(group -> TaskSpec.of(FUNCTION, group + ":" + nextNumber())
                        .with("group", group)
                        .with("retry_delay", "100ms")
                        .with("priority", PRIORITIES.get(random.nextInt(3))))
                .toList());
        Thread.sleep(20 + random.nextInt(900));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAllSucceeded(FUNCTION);
        evidence.requireOneAtATimeForEachOwner(FUNCTION, "two tasks of an ordered group ran at once");
        // A submit that a fault has delayed or repeated has no known place in the order.
        Map<String, Call> latest = new HashMap<>();
        for (Call call : evidence.isCalm() ? evidence.calls(FUNCTION) : List.<Call>of()) {
            Call before = latest.put(call.owner(), call);
            evidence.require(
                    before == null
                            || (before.succeeded()
                                    ? before.number() < call.number()
                                    : before.id().equals(call.id())),
                    "an ordered group ran out of order",
                    before,
                    call);
        }
        evidence.covered(
                "Ordered tasks that kept their place",
                evidence.calls(FUNCTION).stream()
                        .filter(call -> !call.succeeded())
                        .count());
    }
}
