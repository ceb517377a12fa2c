package org.gearsloth.testing.simulation;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.gearman.Priority;
import org.gearsloth.testing.internal.ServerJob;

/** Checks each job as it joins a queue, and as a worker starts it. */
final class JobChecks {
    static final long RECALL = 2000;

    private final Story story;
    private final Site site;

    JobChecks(Story story, Site site) {
        this.story = story;
        this.site = site;
    }

    void queued(ServerJob job) {
        Life life = job.function().startsWith("gearsloth3:") ? null : story.ofJob(job.unique());
        if (life == null) {
            return;
        }
        story.note(life
                + (job.drops() == 0 ? " gets a job" : " is dropped")
                + (job.isQueued() ? "" : ", which is withdrawn"));
        if (job.drops() > 0) {
            life.taken
                    .computeIfAbsent(job.unique(), unique -> new ArrayList<>())
                    .add(story.now());
        }
        long queued = site.servers.stream()
                .flatMap(server -> server.jobs().stream())
                .filter(other -> other.isQueued()
                        && other.function().equals(job.function())
                        && other.unique().startsWith(life.id + ':'))
                .count();
        if (queued > 1 && !story.isHarmedSince(life.storedAt)) {
            story.broke("15", life + " has " + queued + " queued jobs");
        }
    }

    /** Comes before the run is added to its task. */
    void started(Run run) {
        Life life = run.life;
        if (life.refused) {
            story.broke("2", life + " was refused, and runs");
        }
        if (story.latestWall() < life.due) {
            story.broke("3", life + " runs " + (life.due - story.wall()) + " ms early");
        }
        if (life.neverAgain) {
            story.broke("14", life + " starts after a cancel that answered scheduled");
        }
        if (life.lastRun() != null) {
            checkRepeat(life.lastRun(), run);
        }
        if (!life.taken.containsKey(run.job)) {
            checkWanted(life, "starts");
        }
        List<Long> drops = life.taken.getOrDefault(run.job, List.of());
        if (drops.size() >= Run.MAX_DROPS
                && story.now() - drops.get(Run.MAX_DROPS - 1) > 1000
                && story.isSettledSince(life.sentAt)) {
            story.broke("15", life + " goes on killing workers");
        }
        checkLimits(run);
        checkBunching(run);
        checkOrder(life);
    }

    /** For a job that no worker has had. */
    void checkWanted(Life life, String does) {
        long before = story.now() - RECALL;
        Work work = life.work();
        if (story.isSettledSince(before)) {
            if (life.recalledAt < before || (work.paused && work.pauseChangedAt < before)) {
                story.broke("14", life + " " + does + " long after a cancel or a pause");
            } else if (life.plan.expires() > 0 && life.due + life.plan.expires() + RECALL < story.wall()) {
                story.broke("14", life + " " + does + " long after its expiry");
            } else if (life.endedAt < before) {
                story.broke("15", life + " " + does + " long after its end");
            }
        }
    }

    private void checkRepeat(Run last, Run run) {
        TaskPlan plan = run.life.plan;
        long now = story.now();
        if (last.hasOverrun(now) || story.isHarmedSince(last.start) || last.end == Run.End.DROPPED) {
            return;
        }
        if (last.end == Run.End.SNOOZED) {
            checkWait(run, last.endedAt + TaskPlan.SNOOZE);
        } else if (last.end == Run.End.FAILED && run.delivery() > last.delivery()) {
            checkWait(run, plan.retryDelay() > 0 ? last.endedAt + plan.retryDelay() : last.start + plan.timeout() - 20);
        } else if (last.end != Run.End.FAILED) {
            story.broke("4", run.life + " runs again, though no fault struck its last run");
        }
    }

    private void checkWait(Run run, long until) {
        if (run.start < until && story.upsets.isEmpty()) {
            story.broke("3", run.life + " runs again " + (until - run.start) + " ms early");
        }
    }

    private void checkLimits(Run run) {
        Work work = run.life.work();
        long inForce = work.policyAt + 2000;
        // A task that ended before there was a limit keeps no place.
        List<Run> others = work.running.stream()
                .filter(other -> other.life.endedAt > inForce)
                .filter(other -> !other.hasOverrun(story.now()))
                .toList();
        long since = others.stream().mapToLong(other -> other.life.storedAt).reduce(run.life.storedAt, Math::min);
        if (run.life.sentAt < inForce || story.isHarmedSince(since)) {
            return;
        }
        long inGroup = others.stream()
                .filter(other -> other.life.sharesGroupWith(run.life))
                .count();
        Policy policy = work.policy;
        if ((policy.limits().concurrency() > 0
                        && others.size() >= policy.limits().concurrency())
                || inGroup >= run.life.placesInGroup()) {
            story.broke(
                    "limit",
                    run.life + " starts beside "
                            + others.stream().map(other -> other.life).toList() + " under " + policy.json());
        }
    }

    /** Jobs that were sent at the right rate must not wait together, and then start together. */
    private void checkBunching(Run run) {
        Work work = run.life.work();
        Run last = run.life.lastRun();
        if (work.interval() > 0
                && run.life.sentAt > work.policyAt + 2000
                && (last == null || last.start < run.life.sentAt)) {
            work.deliveryStarts.add(run.start);
            long together = work.deliveryStarts.stream()
                    .filter(start -> run.start - start < work.interval() / 2)
                    .count();
            // A burst that had waited can meet the next one, since a runner hears of its start a moment late.
            if (together > 2L * work.policy.limits().rate().burst() && story.upsets.isEmpty()) {
                story.broke(
                        "limit", together + " tasks start at once with " + run.life + " under " + work.policy.json());
            }
        }
    }

    private boolean isOnItsWay(Life life) {
        return site.servers.get(0).jobs().stream()
                .anyMatch(job -> job.isRunning()
                        && job.function().equals(life.work().name)
                        && job.unique().startsWith(life.id + ':'));
    }

    private void checkOrder(Life life) {
        Work work = life.work();
        long now = story.now();
        if (!story.upsets.isEmpty()
                || site.servers.size() > 1
                || work.policy != Policy.NONE
                || work.pauseChangedAt >= 0) {
            return;
        }
        boolean single = site.count('r') == 1 && site.count('c') == 1 && work.workers == 1;
        for (Life other : work.open) {
            if (other == life
                    || other.isSeries()
                    || other.mayOverlap()
                    || !other.taken.isEmpty()
                    || !other.isAheadOf(life)
                    || other.plan.expires() > 0) {
                continue;
            }
            long waited = Math.min(story.wall() - other.due, now - other.storedAt);
            if (other.plan.priority() == Priority.HIGH
                    && life.plan.priority() != Priority.HIGH
                    && waited > 2000
                    && !isOnItsWay(other)) {
                story.broke("12", life + " starts while " + other + " has waited " + waited + " ms");
            }
            if (single && life.runs.isEmpty() && waited > now - life.sentAt) {
                story.broke("11", life + " starts ahead of " + other);
            }
        }
    }
}
