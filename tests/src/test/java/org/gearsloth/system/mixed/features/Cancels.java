package org.gearsloth.system.mixed.features;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;
import org.gearsloth.task.internal.Functions;

/** Cancels and reschedules, by id and by key, that race the task's sending. Each request may go to another daemon. */
public final class Cancels extends Feature {
    private static final String FUNCTION = "cancelled";
    private static final long PUT_OFF_MILLIS = 1000;

    private final Map<Submitted, Answer> cancels = new LinkedHashMap<>();
    private final Map<Submitted, Answer> reschedules = new LinkedHashMap<>();
    private final List<Answer> statuses = new ArrayList<>();

    public Cancels(Application app) {
        super(app);
        app.workers().serve(FUNCTION, 4, (payload, attempt) -> Reply.succeed(pick(payload, 200)));
    }

    @Override
    public void step(Random random) throws InterruptedException {
        String key = "cancelled-" + nextNumber();
        // One in four has so much time that the request wins even on a slow machine.
        int delay = random.nextInt(4) == 0 ? 3000 : random.nextInt(200);
        Submitted one = client.submit(TaskSpec.of(FUNCTION, key).after(delay).with("key", key));
        if (one.isAccepted()) {
            statuses.add(client.status(one.id()));
            Thread.sleep(random.nextInt(200));
            String which = random.nextBoolean() ? "'key':'" + key + "'" : "'id':'" + one.id() + "'";
            if (random.nextInt(3) > 0) {
                cancels.put(one, client.ask(Functions.CANCEL, "{" + which + "}"));
            } else {
                reschedules.put(
                        one,
                        client.ask(
                                Functions.RESCHEDULE, "{" + which + ",'after':'" + (delay + PUT_OFF_MILLIS) + "ms'}"));
            }
        }
        Thread.sleep(random.nextInt(200));
    }

    @Override
    public void check(Evidence evidence) {
        Stream.concat(statuses.stream(), cancels.values().stream())
                .forEach(answer -> evidence.require(
                        !answer.field("phase").equals("unknown"), "an acknowledged task was unknown", answer));
        cancels.forEach((one, answer) -> evidence.require(
                !isInTime(answer) || evidence.callsWithId(answer.field("id")).isEmpty(),
                "a task ran though it was cancelled in time",
                answer,
                evidence.calls(one.task())));
        reschedules.forEach((one, answer) -> {
            if (isInTime(answer)) {
                List<Call> calls = evidence.callsWithId(answer.field("id"));
                evidence.require(
                        !calls.isEmpty()
                                && calls.get(0).start()
                                        >= answer.asked() + one.task().delayMillis() + PUT_OFF_MILLIS,
                        "a rescheduled task did not run at its new time",
                        answer,
                        calls);
            }
        });
        evidence.covered(
                "Cancels in time",
                cancels.values().stream().filter(Cancels::isInTime).count());
        evidence.covered("Reschedules", reschedules.size());
    }

    private static boolean isInTime(Answer answer) {
        return answer.field("state").equals("scheduled");
    }
}
