package org.gearsloth.system.mixed.features;

import java.util.HashMap;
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

/** Submits that race for a few keys, which stay taken for a while after their tasks have ended. */
public final class RememberedKeys extends Feature {
    private static final String FUNCTION = "remembered";
    private static final int REMEMBER_MILLIS = 5000;

    public RememberedKeys(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 2, (payload, attempt) -> Reply.succeed(pick(payload, 50)));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        String key = "remembered-" + random.nextInt(2);
        Submitted one = client.submitTogether(
                        Stream.generate(() -> task(key)).limit(3).toList())
                .get(0);
        if (one.isAccepted()) {
            client.awaitEnd(one.id());
            client.submit(task(key));
        }
        Thread.sleep(random.nextInt(500));
    }

    private TaskSpec task(String key) {
        return TaskSpec.of(FUNCTION, key + ":" + nextNumber())
                .with("key", key)
                .with("remember", REMEMBER_MILLIS + "ms");
    }

    @Override
    public void check(Evidence evidence) {
        List<Submitted> accepted = evidence.accepted(FUNCTION);
        long remembered = 0;
        for (Submitted one : accepted) {
            List<Call> own = evidence.callsWithId(one.id());
            evidence.require(!own.isEmpty(), "a remembered key's task never ran", one);
            Optional<Tables.Ending> ending = evidence.ending(one.id());
            long sinceEnd =
                    ending.map(ended -> one.answer().asked() - ended.finished()).orElse(0L);
            evidence.require(sinceEnd <= REMEMBER_MILLIS, "a key was remembered for too long", one, ending);
            remembered += sinceEnd > 0 ? 1 : 0;
        }
        Map<String, Call> holders = new HashMap<>();
        for (Call call : evidence.calls(FUNCTION)) {
            Call before = holders.put(call.owner(), call);
            if (before != null
                    && !before.id().equals(call.id())
                    && evidence.callsWithId(call.id()).get(0).equals(call)) {
                long earliest = evidence.callsWithId(before.id()).get(0).end() + REMEMBER_MILLIS;
                evidence.require(call.start() >= earliest, "a key was forgotten too soon", before, call);
            }
        }
        evidence.covered("Submits that found a remembered key", remembered);
    }
}
