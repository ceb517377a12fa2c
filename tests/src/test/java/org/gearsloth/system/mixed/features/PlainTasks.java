package org.gearsloth.system.mixed.features;

import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Tasks with nothing but a time and a priority, alone and in bulk. Some fail once or twice, and some snooze. */
public final class PlainTasks extends Feature {
    private static final String PLAIN = "plain";
    private static final String FAILING = "failing";
    private static final String SNOOZING = "snoozing";
    private static final long WAIT_MILLIS = 400;
    private static final List<String> PRIORITIES = List.of("high", "normal", "low");

    public PlainTasks(Application app) {
        super(app);
        app.workers().serve(PLAIN, 8, (payload, attempt) -> Reply.succeed(pick(payload, 30)));
        app.workers()
                .serve(
                        FAILING,
                        4,
                        (payload, attempt) -> attempt <= 1 + pick(payload, 2) ? Reply.fail(10) : Reply.succeed(10));
        app.workers()
                .serve(SNOOZING, 4, (payload, attempt) -> attempt <= 2 ? Reply.snooze(WAIT_MILLIS) : Reply.succeed(10));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        client.submitTogether(List.of(
                plain(random),
                TaskSpec.of(FAILING, nextNumber()).with("retry_delay", WAIT_MILLIS + "ms"),
                TaskSpec.of(SNOOZING, nextNumber()).after(random.nextInt(300))));
        client.submitInBulk(Stream.generate(() -> plain(random))
                .limit(1 + random.nextInt(12))
                .toList());
        Thread.sleep(random.nextInt(400));
    }

    @Override
    public void check(Evidence evidence) {
        List.of(PLAIN, FAILING, SNOOZING).forEach(evidence::requireAllSucceeded);
        evidence.covered("Plain tasks", evidence.accepted(PLAIN).size());
        evidence.covered("Retries after a failure", checkWaits(evidence, FAILING, 1));
        evidence.covered("Snoozes", checkWaits(evidence, SNOOZING, 0));
    }

    private TaskSpec plain(Random random) {
        return TaskSpec.of(PLAIN, nextNumber())
                .after(random.nextBoolean() ? 0 : random.nextInt(1500))
                .with("priority", PRIORITIES.get(random.nextInt(3)));
    }

    /** Each further call comes after the wait, and has spent so many deliveries. Returns how many there were. */
    private static int checkWaits(Evidence evidence, String function, int deliveriesSpent) {
        int waits = 0;
        for (Submitted one : evidence.accepted(function)) {
            List<Call> calls = evidence.callsWithId(one.id());
            for (int i = 1; i < calls.size(); i++, waits++) {
                Call before = calls.get(i - 1);
                Call again = calls.get(i);
                evidence.require(
                        again.start() - before.end() >= WAIT_MILLIS || evidence.mayRepeat(before, again),
                        "a retry or a snooze came early",
                        before,
                        again);
                evidence.require(
                        again.delivery() == before.delivery() + deliveriesSpent || !evidence.isCalm(),
                        "deliveries were miscounted",
                        before,
                        again);
            }
        }
        return waits;
    }
}
