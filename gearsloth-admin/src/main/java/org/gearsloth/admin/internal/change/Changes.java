package org.gearsloth.admin.internal.change;

import java.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.gearsloth.engine.ledger.Deployment;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.engine.storage.PolicyCache;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Ended;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** An operator's writes. They wait their turn at a database that busy daemons keep locked, but not for one that is down. */
public record Changes(Ledger ledger, Runnable whileWaiting) {
    private static final int MAX_TRIES = 20;
    private static final long REST_NANOS = 50_000_000;

    public Changes(Ledger ledger) {
        this(ledger, () -> {});
    }

    public Optional<Status.Live> cancel(TaskRef task) {
        return insist(() -> ledger.cancel(task));
    }

    public Optional<Status.Live> reschedule(TaskRef task, long due) {
        return insist(() -> ledger.reschedule(task, due));
    }

    /** Makes a task due now. A series gets one more run, which is returned, and keeps to its schedule. */
    public Optional<Status.Live> runNow(String id, long now) {
        TaskRef ref = new TaskRef.ById(id);
        if (insist(() -> ledger.find(ref))
                .filter(task -> task.isSeries() && task.isOpen())
                .isEmpty()) {
            return reschedule(ref, now);
        }
        for (StoreLedger store : ledger.stores()) {
            if (store.outage().isEmpty()) {
                Optional<StoredTask> run = insist(() -> store.edits().runSeriesNow(id));
                if (run.isPresent()) {
                    return run.map(task -> Status.Live.of(task, now));
                }
            }
        }
        return Optional.empty();
    }

    public void setPaused(String function, boolean paused) {
        insist(() -> {
            ledger.setPaused(function, paused);
            return true;
        });
    }

    /** Throws {@link BadInputException} if the store cannot keep it. */
    public void setGroupPaused(String function, String group, boolean paused) {
        insist(() -> {
            ledger.setGroupPaused(function, group, paused);
            return true;
        });
        awaitDaemons();
    }

    /** Throws {@link BadInputException} if the store cannot keep it. */
    public void setPolicy(String function, @Nullable Policy policy) {
        insist(() -> {
            ledger.setPolicy(function, policy);
            return true;
        });
        awaitDaemons();
    }

    public List<Deployment.Step> apply(Deployment deployment) {
        List<Deployment.Step> steps = insist(() -> deployment.apply(ledger));
        awaitDaemons();
        return steps;
    }

    /** Says why {@link #runAgain} would refuse a record, as far as that can be known beforehand. */
    public Optional<String> obstacleToRunAgain(Ended record) {
        try {
            return Optional.ofNullable(oneRun(record).options().key())
                    .flatMap(key -> ledger.find(new TaskRef.ByKey(key)))
                    .filter(StoredTask::isOpen)
                    .map(holder -> keyTaken(record, holder.id()));
        } catch (BadInputException e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    /**
     * Submits a recorded task again, due now, and returns its new id. Of a series it submits one run. Throws {@link
     * BadInputException} if the record was cut, or if its key has gone to another task.
     */
    public String runAgain(Ended record, Clock clock) {
        NewTask task = NewTask.of(timeless(oneRun(record)), clock.millis(), clock.getZone());
        Submission submission = Submission.of(List.of(task));
        for (int tries = 1; ; tries++) {
            SubmitResult outcome = ledger.add(List.of(submission)).get(0);
            if (outcome instanceof SubmitResult.Stored stored) {
                String id = stored.ids().get(0);
                if (!id.equals(task.id())) {
                    throw new BadInputException(keyTaken(record, id));
                }
                ledger.stores().forEach(store -> link(store, record, id));
                return id;
            }
            if (outcome instanceof SubmitResult.Refused refused) {
                throw new BadInputException(refused.reason());
            }
            SubmitResult.Postponed postponed = (SubmitResult.Postponed) outcome;
            submission = postponed.retry();
            if (tries == MAX_TRIES) {
                throw new StoreException(
                        submission.inDoubt() ? StoreException.Kind.IN_DOUBT : StoreException.Kind.UNAVAILABLE,
                        postponed.reason() + (submission.inDoubt() ? "; it may be stored as " + task.id() : ""),
                        null);
            }
            LockSupport.parkNanos(REST_NANOS);
        }
    }

    private static TaskFields oneRun(Ended record) {
        if (record.taskCut()) {
            throw new BadInputException("Task " + record.id() + " cannot run again: its record keeps only the first "
                    + (Ended.MAX_BYTES >> 10) + " KiB of it");
        }
        TaskFields fields = TaskFields.parse(record.task());
        return fields.options().recurrence() == null ? fields : fields.occurrence();
    }

    private static String keyTaken(Ended record, String holder) {
        return "Task " + record.id() + " cannot run again: its key now belongs to task " + holder;
    }

    /** The task has been submitted, so a database that fails now costs only the link from its old record. */
    private static void link(StoreLedger store, Ended record, String id) {
        try {
            store.linkRecord(record.id(), id);
        } catch (StoreException e) {
            Logger.warn(
                    "The record of task {} does not say that it runs again as {}: {}", record.id(), id, e.getMessage());
        }
    }

    /** Until they have dropped the policies that they knew, so that a script's next task meets the new one. */
    private static void awaitDaemons() {
        Countdown.of(Duration.ofMillis(PolicyCache.MAX_AGE_MILLIS)).await(new CompletableFuture<>());
    }

    /** Without its time, and unable to replace newer work. */
    private static Json timeless(TaskFields task) {
        Json options = task.fields().get("gearsloth");
        boolean replaces = options != null && task.options().replace();
        JsonBuilder json = new JsonBuilder()
                .putAll(
                        task.json(),
                        name -> name.equals("at") || name.equals("after") || (replaces && name.equals("gearsloth")));
        if (options != null && replaces) {
            json.putJson(
                    "gearsloth",
                    new JsonBuilder().putAll(options, "on_conflict"::equals).toString());
        }
        return Json.parse(json.toBytes());
    }

    <T> T insist(Supplier<T> change) {
        for (int tries = 1; ; tries++) {
            try {
                return change.get();
            } catch (StoreException e) {
                if (e.kind() != StoreException.Kind.UNAVAILABLE || tries == MAX_TRIES) {
                    throw e;
                }
                // A locked database can still be read. For any other, this throws.
                ledger.stores().forEach(StoreLedger::paused);
                whileWaiting.run();
                LockSupport.parkNanos(REST_NANOS);
            }
        }
    }
}
