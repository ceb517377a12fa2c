package org.gearsloth.system.mixed.features;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** One function under a concurrency, some of whose tasks fail or are cancelled, and one under a rate. */
public final class Limits extends Feature {
    private static final String LIMITED = "limited";
    private static final String PACED = "paced";
    private static final int CONCURRENCY = 2;
    private static final int RATE = 5;
    private static final int BURST = 3;

    private final Set<String> cancelled = new HashSet<>();

    public Limits(Application app) {
        super(app);
        app.workers()
                .serve(
                        LIMITED,
                        4,
                        (payload, attempt) ->
                                attempt == 1 && pick(payload, 6) == 0 ? Reply.fail(80) : Reply.succeed(80));
        app.workers().serve(PACED, 4, (payload, attempt) -> Reply.succeed(5));
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(LIMITED, "'concurrency':" + CONCURRENCY, PACED, "'rate':'" + RATE + "/s','burst':" + BURST);
    }

    /** With a backlog from the start, the function would run ahead of its rate if it could. */
    @Override
    public void begin() {
        client.submitInBulk(Stream.generate(() -> TaskSpec.of(PACED, nextNumber()))
                .limit(3 * RATE)
                .toList());
    }

    /** The tasks come in bursts to a function that is often idle, so that several daemons see free places at once. */
    @Override
    public void step(Random random) throws InterruptedException {
        List<Submitted> burst = client.submitTogether(
                Stream.generate(() -> TaskSpec.of(LIMITED, nextNumber()).with("retry_delay", "200ms"))
                        .limit(5)
                        .toList());
        client.submitTogether(
                Stream.generate(() -> TaskSpec.of(PACED, nextNumber())).limit(3).toList());
        Submitted victim = burst.get(random.nextInt(burst.size()));
        if (victim.isAccepted() && random.nextBoolean()) {
            cancelled.add(victim.id());
            client.cancel(victim.id());
        }
        Thread.sleep(400 + random.nextInt(400));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAtMost(CONCURRENCY, evidence.calls(LIMITED), "a concurrency was exceeded");
        for (Submitted one : evidence.accepted(LIMITED)) {
            evidence.require(
                    cancelled.contains(one.id())
                            || evidence.calls(one.task()).stream().anyMatch(Call::succeeded),
                    "an acknowledged task never succeeded",
                    one);
        }
        evidence.requireAllSucceeded(PACED);
        Rates.require(evidence, evidence.accepted(PACED), RATE, BURST, "a rate was exceeded");
        evidence.covered("Calls under a concurrency", evidence.calls(LIMITED).size());
        evidence.covered("Calls under a rate", evidence.calls(PACED).size());
    }
}
