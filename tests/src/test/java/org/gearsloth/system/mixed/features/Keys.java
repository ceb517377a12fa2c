package org.gearsloth.system.mixed.features;

import static java.util.stream.Collectors.toMap;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Submits that race for a few keys, and keep the task that has one. */
public final class Keys extends Feature {
    private static final String FUNCTION = "keyed";

    public Keys(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> Reply.succeed(pick(payload, 100)));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        String key = "kept-" + random.nextInt(4);
        client.submitTogether(random.ints(3, 0, 400)
                .mapToObj(delay -> TaskSpec.of(FUNCTION, key + ":" + nextNumber())
                        .after(delay)
                        .with("key", key))
                .toList());
        Thread.sleep(random.nextInt(400));
    }

    @Override
    public void check(Evidence evidence) {
        List<Submitted> accepted = evidence.accepted(FUNCTION);
        Map<String, Long> knownSince = accepted.stream()
                .collect(toMap(Submitted::id, one -> one.answer().answered(), Math::min));
        knownSince
                .keySet()
                .forEach(id -> evidence.require(!evidence.callsWithId(id).isEmpty(), "a key's task never ran", id));
        Map<String, Call> holders = new HashMap<>();
        Set<String> seen = new HashSet<>();
        for (Call call : evidence.calls(FUNCTION)) {
            Call before = seen.add(call.id()) ? holders.put(call.owner(), call) : null;
            // The key is free only once the task before has ended.
            evidence.require(
                    before == null || knownSince.getOrDefault(call.id(), call.start()) >= before.start(),
                    "two unfinished tasks had one key",
                    before,
                    call);
        }
        evidence.requireOneAtATimeForEachOwner(FUNCTION, "two tasks with one key ran at once");
        evidence.covered("Submits that found their key taken", accepted.size() - knownSince.size());
    }
}
