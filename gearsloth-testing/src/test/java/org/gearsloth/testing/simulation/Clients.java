package org.gearsloth.testing.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.State;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** The applications and operators, who use the ledger as an injector or the command does. */
final class Clients {
    private static final long PATIENCE = 3000;
    private static final long PAUSE = 100;

    private final Story story;
    private final Site site;
    private final Random random;
    private final StoreLedger injector;
    /** It never loses the answer to a commit, since an edit would then wait on the real clock. */
    private final StoreLedger command;

    private int pending;

    Clients(Story story, Site site, Random random) {
        this.story = story;
        this.site = site;
        this.random = random;
        injector = site.ledger(true);
        command = site.ledger(false);
    }

    boolean isIdle() {
        return pending == 0;
    }

    /** Submits some tasks in one request. Each is made from its number. */
    void submit(int count, Function<Integer, TaskPlan> planner) {
        List<NewTask> tasks = new ArrayList<>();
        List<Life> lives = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            TaskPlan plan = planner.apply(story.plans.size());
            story.plans.add(plan);
            NewTask task = read(plan.json());
            tasks.add(task);
            // A delay is counted from the end of the current millisecond.
            lives.add(story.add(task.id(), plan, story.wall() + plan.after() + (plan.after() > 0 ? 1 : 0)));
            story.note(lives.get(i) + " is submitted, and " + plan.temper() + ": " + plan.json());
        }
        pending++;
        add(Submission.of(tasks), lives, story.now() + PATIENCE);
    }

    void submitWorkflow() {
        pending++;
        add(Submission.of(List.of(read(story.workflows.plan(random)))), List.of(), story.now() + PATIENCE);
    }

    void cancelWorkflow() {
        List<String> running = story.workflows.running();
        if (!running.isEmpty()) {
            TaskRef workflow = new TaskRef.ById(Simulation.pick(random, running));
            insist(() -> command.cancel(workflow));
        }
    }

    /** Cancels or reschedules one of the tasks that the store has. */
    void edit() {
        List<Life> stored = story.lives.values().stream()
                .filter(life -> life.acknowledged && life.entry != null)
                .toList();
        if (!stored.isEmpty()) {
            Life life = Simulation.pick(random, stored);
            insist(life.isSeries() || random.nextInt(3) > 0 ? () -> cancel(life) : () -> reschedule(life));
        }
    }

    void cancelSeries() {
        story.lives.values().stream()
                .filter(life -> life.isSeries() && life.entry != null)
                .toList()
                .forEach(life -> insist(() -> cancel(life)));
    }

    void setPaused(Work work, boolean paused) {
        insist(() -> {
            command.setPaused(work.name, paused);
            story.note(work + (paused ? " is paused" : " is resumed"));
            work.paused = paused;
            work.pauseChangedAt = story.now();
            if (paused) {
                pending++;
                story.time.after(random.nextInt(200, 5000), () -> {
                    setPaused(work, false);
                    pending--;
                });
            }
        });
    }

    void setRandomPolicy(Work work) {
        JsonBuilder json = new JsonBuilder();
        int kind = random.nextInt(10);
        if (kind <= 1 || kind == 5) {
            json.put("concurrency", random.nextInt(1, 4));
        }
        if (kind == 2) {
            json.put("rate", random.nextInt(2, 11) + "/s").put("burst", random.nextInt(1, 4));
        }
        if (kind >= 3 && kind <= 5) {
            json.put("group_concurrency", random.nextInt(4) == 0 ? 2 : 1);
        }
        if (kind == 7) {
            json.putJson("fair", "true").put("concurrency", random.nextInt(1, 3));
        }
        if (kind == 8) {
            json.put("group_rate", random.nextInt(1, 6) + "/s").put("group_burst", random.nextInt(1, 3));
        }
        if (kind == 9) {
            json.putJson("ordered", "true");
        }
        Policy policy = Policy.parse(Json.parse(json.toBytes()));
        insist(() -> {
            command.setPolicy(work.name, policy.hasLimits() ? policy : null);
            story.note(work + " gets the policy " + policy.json());
            work.policy = policy;
            work.policyAt = story.now() == 0 ? Simulation.LONG_AGO : story.now();
        });
    }

    private NewTask read(String json) {
        return NewTask.of(Json.parse(json.getBytes(UTF_8)), story.wall(), ZoneOffset.UTC, site.randomness.forLedger());
    }

    private void add(Submission submission, List<Life> lives, long refuseAt) {
        StoreLedger ledger =
                random.nextBoolean() ? injector : site.besideRunner().orElse(injector);
        SubmitResult outcome = ledger.add(List.of(submission)).get(0);
        if (outcome instanceof SubmitResult.Postponed postponed
                && (postponed.retry().inDoubt() || story.now() < refuseAt)) {
            story.time.after(PAUSE, () -> add(postponed.retry(), lives, refuseAt));
            return;
        }
        pending--;
        for (Life life : lives) {
            life.acknowledged = outcome instanceof SubmitResult.Stored;
            life.refused = !life.acknowledged;
        }
    }

    private void cancel(Life life) {
        command.cancel(new TaskRef.ById(life.id)).ifPresent(was -> {
            State answer = was.state();
            story.note(life + " is cancelled, and was " + answer);
            for (Life each : story.lives.values()) {
                if (each == life || life.id.equals(TaskIds.seriesOf(each.id))) {
                    each.recalledAt = Math.min(each.recalledAt, story.now());
                    each.neverAgain |= answer == State.SCHEDULED;
                }
            }
        });
    }

    private void reschedule(Life life) {
        long due = story.wall() + random.nextInt(3000);
        try {
            command.reschedule(new TaskRef.ById(life.id), due).ifPresent(status -> {
                Life next = story.lives.get(status.id());
                story.note(life + " is rescheduled as " + next + ", in " + (due - story.wall()));
                next.due = due;
                next.rescheduled = true;
                next.storedAt = story.now();
                next.acknowledged = true;
                if (next != life) {
                    life.recalledAt = Math.min(life.recalledAt, story.now());
                }
            });
        } catch (BadInputException e) {
            story.note(life + " stays as it is: " + e.getMessage());
        }
    }

    private void insist(Runnable request) {
        try {
            request.run();
        } catch (StoreException e) {
            pending++;
            story.time.after(PAUSE, () -> {
                pending--;
                insist(request);
            });
        }
    }
}
