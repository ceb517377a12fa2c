package org.gearsloth.testing.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.policy.Limits;
import org.gearsloth.engine.policy.TokenBucket;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;

/** Follows the store's commits, and checks what each one sends and ends. */
final class CommitChecks {
    private static final Pattern NUMBER = Pattern.compile("\"#(\\d+)\"");
    /** A claim that comes this late may make up for it. */
    private static final long CATCH_UP = 52;

    private final Story story;
    private final GroupChecks groups;

    /** For each function, and each of its groups with a rate, when its next delivery would go if all went evenly. */
    private final Map<Work, Map<String, Long>> paces = new HashMap<>();

    private boolean flooded;

    CommitChecks(Story story) {
        this.story = story;
        groups = new GroupChecks(story);
    }

    void committed(MirroredStore.Commit commit) {
        story.workflows.committed(commit);
        List<Life> sent = new ArrayList<>();
        for (Entry entry : commit.written().values()) {
            if (Workflows.owns(entry.row().function())) {
                continue;
            }
            Life life = lifeOf(entry.id(), entry.row().task(), entry.row().firstDue());
            if (life.entry == null) {
                life.storedAt = story.now();
            }
            if (life.entry == null
                    || life.entry.marks().place() != entry.marks().place()) {
                life.movedAt = story.now();
            }
            boolean wasSent = life.isSent();
            life.entry = entry;
            if (life.isSent() && !wasSent) {
                sent.add(life);
            }
            if (life.record == null) {
                life.work().open.add(life);
            }
            story.note(life + " is " + entry.marks().place() + ", "
                    + entry.row().progress().state() + " "
                    + entry.row().progress().deliveries() + " "
                    + entry.marks().notes().replaceAll("(?m)^e.*|\n", " "));
        }
        commit.deleted().stream()
                .filter(id -> !commit.written().containsKey(id) && story.lives.containsKey(id))
                .map(story.lives::get)
                .forEach(life -> {
                    life.entry = null;
                    life.work().open.remove(life);
                    life.endedAt = Math.min(life.endedAt, story.now());
                    story.note(life + " is deleted");
                });
        commit.records().stream()
                .filter(record -> !Workflows.owns(record.function()))
                .forEach(this::ended);
        flooded = commit.written().size() + commit.deleted().size() >= TaskTable.BATCH_ROWS;
        sent.forEach(this::sent);
    }

    /** Clients announce the tasks that they submit. The others are occurrences, or rescheduled under a new id. */
    private Life lifeOf(String id, byte[] task, long due) {
        Life life = story.lives.get(id);
        if (life == null) {
            Matcher number = NUMBER.matcher(new String(task, UTF_8));
            number.find();
            life = story.add(id, story.plans.get(Integer.parseInt(number.group(1))), due);
            if (life.isOccurrence()) {
                checkOccurrence(life);
            }
        }
        return life;
    }

    private void checkOccurrence(Life life) {
        if (story.lives.values().stream()
                .anyMatch(other ->
                        other != life && other.plan == life.plan && other.isOccurrence() && other.due == life.due)) {
            story.broke("4", life + " repeats an occurrence of its series");
        }
    }

    private void ended(Ended record) {
        Life life = lifeOf(record.id(), record.task(), record.firstDue());
        TaskPlan plan = life.plan;
        story.note(life + " has ended: " + record.outcome() + " " + record.errors());
        life.record = record;
        life.endedAt = Math.min(life.endedAt, story.now());
        life.work().open.remove(life);
        boolean earned = switch (record.outcome()) {
            case SUCCEEDED -> has(life, Run.End.SUCCEEDED);
            case FAILED ->
                has(life, Run.End.GAVE_UP) || (plan.deliveries() > 0 && record.deliveries() >= plan.deliveries());
            case EXPIRED -> plan.expires() > 0 && story.latestWall() + longestWait(life) >= life.due + plan.expires();
            case SKIPPED -> life.isOccurrence();
            // Whoever cancels it hears of that only after this commit, so the last checks see to it.
            case CANCELLED -> true;
        };
        if (!earned) {
            story.broke("1", life + " has ended as " + record.outcome() + " for no reason");
        }
        int spent = record.outcome() == Ended.Outcome.FAILED
                ? record.deliveries()
                : Failure.parse(record.errors()).size();
        if (spent > life.taken.size()
                && !life.isSeries()
                && story.lives.values().stream().noneMatch(other -> other.plan == plan && other.serial < life.serial)) {
            story.broke(
                    "16", life + " has spent " + spent + " deliveries, but workers got " + life.taken.size() + " jobs");
        }
    }

    private static long longestWait(Life life) {
        return life.runs.isEmpty() ? 0 : Math.max(TaskPlan.SNOOZE, life.plan.longestWait());
    }

    private static boolean has(Life life, Run.End end) {
        return life.runs.stream().anyMatch(run -> run.end == end);
    }

    private void sent(Life life) {
        Work work = life.work();
        long now = story.now();
        life.sentAt = now;
        life.attendedAt = now;
        life.firstSentAt = Math.min(life.firstSentAt, now);
        work.lastSentAt = now;
        work.groupsSentAt.put(life.group(), now);
        groups.sent(life, now - work.policyAt > 2000);
        if (work.paused && now - work.pauseChangedAt > 2000) {
            story.broke("14", life + " is sent during a pause");
        }
        if (now - work.policyAt > 2000) {
            Limits limits = work.policy.limits();
            if (!limits.ordered()) {
                checkOrder(life);
            }
            checkRate(work, "all groups", limits.rate());
            checkRate(work, life.group(), limits.groupRate());
        } else {
            paces.remove(work);
        }
    }

    private void checkOrder(Life life) {
        for (Life other : life.work().open) {
            // A claim that reads its fill has not seen what fell due later, whatever its priority.
            boolean unseen = flooded && other.entry.marks().place() == Place.TIMELINE && other.due > life.due;
            // A runner that was away when a group's limit was raised lets its held tasks in one by one.
            unseen |= other.entry.marks().place() == Place.HELD && life.work().policyAt > 0 && !story.upsets.isEmpty();
            if (!unseen
                    && !isBehindOneThatIsDueAgain(other)
                    && other.isAheadOf(life)
                    && isWaiting(other)
                    && (other.sharesGroupWith(life) || goesFirstAmongGroups(other, life))) {
                story.broke("11", life + " is sent ahead of " + other);
            }
        }
    }

    private boolean isWaiting(Life life) {
        return !life.isSent() && !life.isSeries() && life.entry.row().progress().due() <= story.wall();
    }

    /** After the clock has stepped back, a group's first task may wait for its time a second time. */
    private boolean isBehindOneThatIsDueAgain(Life life) {
        return life.entry.marks().place() == Place.HELD
                && life.work().open.stream()
                        .anyMatch(other -> other.sharesGroupWith(life)
                                && other.entry.marks().place() == Place.WAITING
                                && other.entry.row().progress().due() > story.wall());
    }

    /** Where groups take turns, only a higher priority puts one group before another, and only if it may send. */
    private boolean goesFirstAmongGroups(Life other, Life life) {
        Limits limits = life.work().policy.limits();
        return !limits.isFair()
                || (other.plan.priority() != life.plan.priority()
                        && limits.groupRate() == null
                        && !isInFullGroup(other));
    }

    private boolean isInFullGroup(Life life) {
        return story.lives.values().stream()
                        .filter(other -> other.work() == life.work() && other.isSent() && other.sharesGroupWith(life))
                        .count()
                >= life.placesInGroup();
    }

    private void checkRate(Work work, String group, TokenBucket rate) {
        if (rate != null) {
            Map<String, Long> own = paces.computeIfAbsent(work, any -> new HashMap<>());
            long pace = Math.max(own.getOrDefault(group, Simulation.LONG_AGO), story.now());
            if (pace - story.now() > (rate.burst() - 1) * Work.interval(rate) + CATCH_UP && story.upsets.isEmpty()) {
                story.broke("limit", work + " is sent faster than " + work.policy.json() + " for " + group);
            }
            own.put(group, pace + Work.interval(rate));
        }
    }
}
