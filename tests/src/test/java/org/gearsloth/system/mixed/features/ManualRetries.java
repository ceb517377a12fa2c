package org.gearsloth.system.mixed.features;

import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;
import org.gearsloth.task.internal.Functions;

/** Tasks that fail for good, and are then retried one by one through a daemon, or all at once with the command. */
public final class ManualRetries extends Feature {
    private static final String FUNCTION = "retried";
    private static final int STEPS_PER_COMMAND = 15;

    private int steps;

    public ManualRetries(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 2, (payload, attempt) -> attempt == 1 ? Reply.fail(5) : Reply.succeed(5));
    }

    @Override
    public Map<String, String> policies() {
        return Map.of(FUNCTION, "'runner_retry_count':1");
    }

    @Override
    public void step(Random random) throws InterruptedException {
        Submitted one = client.submit(TaskSpec.of(FUNCTION, nextNumber()));
        if (one.isAccepted()
                && random.nextBoolean()
                && client.awaitEnd(one.id()).field("phase").equals("failed")) {
            client.ask(Functions.RESCHEDULE, "{'id':'" + one.id() + "','after':0}");
        }
        if (++steps % STEPS_PER_COMMAND == 0) {
            retryAll();
        }
        Thread.sleep(200 + random.nextInt(400));
    }

    @Override
    public void finish(List<Tables.StoredTask> stored) {
        if (stored.stream().anyMatch(task -> task.function().equals(FUNCTION))) {
            retryAll();
        }
    }

    @Override
    public void check(Evidence evidence) {
        evidence.requireAllSucceeded(FUNCTION);
        for (Submitted one : evidence.accepted(FUNCTION)) {
            Answer last = client.status(one.id());
            while (!last.field("continued_as").isEmpty()) {
                last = client.status(last.field("continued_as"));
            }
            evidence.require(
                    last.field("phase").equals("succeeded"), "a retried task's id does not lead to its success", last);
            evidence.require(
                    last.field("errors").contains(Reply.PLANNED_FAILURE) || !evidence.isCalm(),
                    "a retried task lost its errors",
                    last);
        }
        evidence.covered("Retries by hand", evidence.accepted(FUNCTION).size());
    }

    private void retryAll() {
        app.launchers().command("retry", "--all", "--phase", "failed", "--function", FUNCTION, "--yes");
    }
}
