package org.gearsloth.system.mixed.features;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;
import org.gearsloth.task.internal.Functions;

/** Workflows in which one step fails for good. Some are cancelled on their way there, and the rest are retried. */
public final class FailingWorkflows extends Feature {
    private static final String NAME = "failing-flow";
    private static final String STEP = "failing-step";

    private final Map<Submitted, Answer> cancels = new HashMap<>();

    public FailingWorkflows(Application app) {
        super(app);
        app.workers()
                .serve(
                        STEP,
                        4,
                        (payload, attempt) -> payload.endsWith(":flaky") && attempt == 1
                                ? Reply.fail(pick(payload, 100))
                                : Reply.succeed(pick(payload, 300)));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        int number = nextNumber();
        String steps = "[%s,[%s,%s],%s]"
                .formatted(
                        Steps.json(STEP, number, "first", ""),
                        Steps.json(STEP, number, "flaky", "'deliveries':1"),
                        Steps.json(STEP, number, "beside", ""),
                        Steps.json(STEP, number, "last", ""));
        Submitted one = client.submit(TaskSpec.of(NAME, number)
                .withJson("steps", steps)
                .withJson("on_failure", Steps.json(STEP, number, "hook", "")));
        Thread.sleep(random.nextInt(400));
        if (one.isAccepted() && number % 2 == 0) {
            cancels.put(one, client.cancel(one.id()));
        } else if (one.isAccepted() && client.awaitEnd(one.id()).field("phase").equals("failed")) {
            client.ask(Functions.RESCHEDULE, "{'id':'" + one.id() + "','after':0}");
        }
    }

    @Override
    public void finish(List<Tables.StoredTask> stored) {
        if (stored.stream().anyMatch(task -> task.function().equals(NAME))) {
            app.launchers().command("retry", "--all", "--phase", "failed", "--function", NAME, "--yes");
        }
    }

    @Override
    public void check(Evidence evidence) {
        Steps.ofEach(evidence, NAME, STEP).forEach(steps -> {
            steps.requireAfter("flaky", "first");
            steps.requireAfter("beside", "first");
            steps.requireAfter("last", "flaky", "beside");
            Answer cancel = cancels.get(steps.workflow());
            if (cancel == null && steps.workflow().isAccepted()) {
                checkRetried(evidence, steps);
            } else if (cancel != null && evidence.isCalm()) {
                checkCancelled(steps, cancel);
            }
        });
        evidence.covered("Workflows cancelled", cancels.size());
        evidence.covered("Workflows retried", evidence.countEnded(NAME, Tables.Outcome.SUCCEEDED));
    }

    private static void checkRetried(Evidence evidence, Steps steps) {
        steps.require(steps.starts("last") > 0, "a retried workflow did not go on to its end", "flaky");
        steps.require(steps.starts("hook") > 0 || !evidence.isCalm(), "a failed workflow had no on_failure", "flaky");
        steps.require(steps.starts("hook") <= 1 || !evidence.isCalm(), "on_failure was submitted twice", "hook");
        for (String name : List.of("beside", "last")) {
            steps.require(steps.starts(name) == steps.starts("first"), "a retry started a step again", "first", name);
        }
    }

    /** A step that was sent before the cancel may still run, but its end starts nothing. */
    private static void checkCancelled(Steps steps, Answer cancel) {
        steps.require(steps.starts("last") == 0, "a cancelled workflow went on", "last");
        if (!endedBy(steps.calls("first"), cancel)) {
            steps.require(
                    steps.starts("flaky") + steps.starts("beside") == 0,
                    "a cancelled workflow went on",
                    "first",
                    "flaky",
                    "beside");
        }
        boolean mayHaveFailed = endedBy(steps.calls("flaky"), cancel) && endedBy(steps.calls("beside"), cancel);
        steps.require(steps.starts("hook") <= (mayHaveFailed ? 1 : 0), "a cancel submitted on_failure", "hook");
    }

    private static boolean endedBy(List<Call> calls, Answer cancel) {
        return calls.stream().anyMatch(call -> call.end() <= cancel.answered());
    }
}
