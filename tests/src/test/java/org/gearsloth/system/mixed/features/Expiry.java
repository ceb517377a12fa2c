package org.gearsloth.system.mixed.features;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Tasks that expire behind a limit, and in the job server for want of a worker. */
public final class Expiry extends Feature {
    private static final String CROWDED = "expiring";
    private static final String UNSERVED = "expiring-unserved";

    public Expiry(Application app) {
        super(app);
        app.workers().serve(CROWDED, 2, (payload, attempt) -> Reply.succeed(400));
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(CROWDED, "'concurrency':1");
    }

    @Override
    public void step(Random random) throws InterruptedException {
        client.submitInBulk(Stream.of(CROWDED, CROWDED, CROWDED, UNSERVED)
                .map(function -> TaskSpec.of(function, nextNumber()).with("expires", 300 + random.nextInt(1500) + "ms"))
                .toList());
        Thread.sleep(300 + random.nextInt(600));
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAtMost(1, evidence.calls(CROWDED), "a concurrency was exceeded beside expiry");
        for (Submitted one : evidence.accepted(CROWDED)) {
            List<Call> calls = evidence.callsWithId(one.id());
            Tables.Outcome expected = calls.isEmpty() ? Tables.Outcome.EXPIRED : Tables.Outcome.SUCCEEDED;
            evidence.require(
                    evidence.outcome(one.id()).equals(Optional.of(expected)) || !evidence.isCalm(),
                    "a task neither expired unstarted nor succeeded",
                    one,
                    evidence.outcome(one.id()),
                    calls);
        }
        for (Submitted one : evidence.accepted(UNSERVED)) {
            evidence.require(
                    evidence.outcome(one.id()).equals(Optional.of(Tables.Outcome.EXPIRED)),
                    "a task with no worker did not expire",
                    one,
                    evidence.outcome(one.id()));
        }
        evidence.covered("Expired behind a limit", evidence.countEnded(CROWDED, Tables.Outcome.EXPIRED));
    }
}
