package org.gearsloth.system.mixed.features;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Submits that replace the task that has their key, alone or two at once, before and after it has been sent. */
public final class Replacements extends Feature {
    private static final String FUNCTION = "replaced";

    private final Map<String, List<Submitted>> lastOfKey = new HashMap<>();

    public Replacements(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> Reply.succeed(pick(payload, 200)));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        String key = "replaced-" + random.nextInt(3);
        lastOfKey.put(
                key,
                client.submitTogether(random.ints(1 + random.nextInt(2), -500, 1500)
                        .mapToObj(delay -> TaskSpec.of(FUNCTION, key + ":" + nextNumber())
                                .after(Math.max(0, delay))
                                .with("key", key)
                                .with("on_conflict", "replace"))
                        .toList()));
        Thread.sleep(random.nextInt(400));
    }

    @Override
    public void check(Evidence evidence) {
        Map<String, Submitted> lastThatRan = new HashMap<>();
        for (Submitted one : evidence.accepted(FUNCTION)) {
            List<Call> calls = evidence.callsWithId(one.id());
            Submitted other =
                    calls.isEmpty() ? null : lastThatRan.put(calls.get(0).owner(), one);
            // If both were stored before either fell due, the one that came second has cancelled the other.
            evidence.require(
                    other == null
                            || Math.max(one.answer().answered(), other.answer().answered())
                                    >= Math.min(one.earliestStart(), other.earliestStart()),
                    "a task ran though it was replaced before its time",
                    other,
                    one);
        }
        lastOfKey
                .values()
                .forEach(last -> evidence.require(
                        last.stream()
                                        .anyMatch(one ->
                                                !evidence.calls(one.task()).isEmpty())
                                || !evidence.isCalm(),
                        "the last task of a key never ran",
                        last.toArray()));
        evidence.covered("Replaced tasks", evidence.countEnded(FUNCTION, Tables.Outcome.CANCELLED));
    }
}
