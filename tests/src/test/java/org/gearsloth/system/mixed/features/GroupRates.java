package org.gearsloth.system.mixed.features;

import static java.util.stream.Collectors.groupingBy;

import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Groups that each have a rate, and now and then more tasks than it allows. */
public final class GroupRates extends Feature {
    private static final String FUNCTION = "group-paced";
    private static final int RATE = 3;
    private static final int BURST = 2;

    public GroupRates(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> Reply.succeed(5));
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(FUNCTION, "'group_rate':'" + RATE + "/s','group_burst':" + BURST);
    }

    @Override
    public void step(Random random) throws InterruptedException {
        int group = random.nextInt(3);
        client.submitTogether(IntStream.range(0, 3 * BURST)
                .mapToObj(i -> TaskSpec.of(FUNCTION, group + ":" + nextNumber()).with("group", group))
                .toList());
        Thread.sleep(500 + random.nextInt(2000));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAllSucceeded(FUNCTION);
        evidence.accepted(FUNCTION).stream()
                .collect(groupingBy(one -> one.task().payload().split(":", 2)[0]))
                .values()
                .forEach(tasks -> Rates.require(evidence, tasks, RATE, BURST, "a group's rate was exceeded"));
        evidence.covered("Calls under a group's rate", evidence.calls(FUNCTION).size());
    }
}
