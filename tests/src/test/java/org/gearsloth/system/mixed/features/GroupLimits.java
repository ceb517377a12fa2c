package org.gearsloth.system.mixed.features;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Groups that run one task at a time. */
public final class GroupLimits extends Feature {
    private static final String FUNCTION = "grouped";
    private static final int GROUPS = 6;

    public GroupLimits(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> Reply.succeed(20 + pick(payload, 100)));
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(FUNCTION, "'group_concurrency':1");
    }

    @Override
    public void step(Random random) throws InterruptedException {
        client.submitInBulk(random.ints(1 + random.nextInt(6), 0, GROUPS)
                .mapToObj(group ->
                        TaskSpec.of(FUNCTION, group + ":" + nextNumber()).with("group", group))
                .toList());
        Thread.sleep(20 + random.nextInt(600));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAllSucceeded(FUNCTION);
        evidence.requireOneAtATimeForEachOwner(FUNCTION, "a group's concurrency was exceeded");
        Map<String, Call> latest = new HashMap<>();
        for (Call call : evidence.calls(FUNCTION)) {
            Call before = latest.put(call.owner(), call);
            evidence.require(
                    before == null || before.number() < call.number() || !evidence.isCalm(),
                    "a group's tasks started out of order",
                    before,
                    call);
        }
        evidence.covered("Calls in limited groups", evidence.calls(FUNCTION).size());
    }
}
