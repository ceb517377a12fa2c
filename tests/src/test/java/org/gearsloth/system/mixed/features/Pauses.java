package org.gearsloth.system.mixed.features;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** A function that is paused and resumed by turns, while its tasks keep coming. */
public final class Pauses extends Feature {
    private static final String FUNCTION = "paused";

    /** Each task that was submitted during a pause, and when the command to resume was started. */
    private final Map<Submitted, Long> heldUntil = new LinkedHashMap<>();

    public Pauses(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 2, (payload, attempt) -> Reply.succeed(pick(payload, 50)));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        submitForAWhile(random);
        boolean paused = app.launchers().command("pause", FUNCTION).isAccepted();
        List<Submitted> held = submitForAWhile(random);
        long resumed = app.launchers().command("resume", FUNCTION).asked();
        if (paused) {
            held.forEach(one -> heldUntil.put(one, resumed));
        }
    }

    /** A fault may have kept the last command from resuming. */
    @Override
    public void finish(List<Tables.StoredTask> stored) {
        if (app.tables().pausedFunctions().contains(FUNCTION)) {
            app.launchers().command("resume", FUNCTION);
        }
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAllSucceeded(FUNCTION);
        heldUntil.forEach((one, resumed) -> evidence.calls(one.task())
                .forEach(call -> evidence.require(call.start() >= resumed, "a paused function ran", one, call)));
        evidence.covered("Tasks held by a pause", heldUntil.size());
    }

    private List<Submitted> submitForAWhile(Random random) throws InterruptedException {
        List<Submitted> submitted = new ArrayList<>();
        for (int i = 0; i < 6; i++) {
            submitted.add(client.submit(TaskSpec.of(FUNCTION, nextNumber()).after(random.nextInt(2) * 300L)));
            Thread.sleep(random.nextInt(600));
        }
        return submitted;
    }
}
