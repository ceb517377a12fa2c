package org.gearsloth.testing.simulation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.gearman.Priority;
import org.gearsloth.testing.internal.ServerJob;
import org.gearsloth.testing.internal.SimulatedGearmand;

/** Looks at the queues and the workers many times a second, for what has gone on too long. */
final class StandingChecks {
    static final long PERIOD = 25;
    private static final long LONGEST_IDLE = 1000;
    /** The way from the ledger to a worker and back takes up to so long, and is not counted as idleness. */
    private static final long ROUND_TRIP = 50;
    /** Until the hosts must know of a new worker, policy or pause. */
    private static final long NOTICE = 2000;

    private static final class Use {
        long idleSince;
        long joblessSince;
        long waitingMillis;
        long idleMillis;
        int starts;
        int mostStartsInASecond;
    }

    private final Story story;
    private final Site site;
    private final JobChecks jobs;
    private final Map<Work, Use> uses = new HashMap<>();

    StandingChecks(Story story, Site site, JobChecks jobs) {
        this.story = story;
        this.site = site;
        this.jobs = jobs;
    }

    void look() {
        Map<Work, Integer> queued = new HashMap<>();
        for (SimulatedGearmand server : site.servers) {
            for (ServerJob job : server.jobs()) {
                Life life = job.function().startsWith("gearsloth3:") ? null : story.ofJob(job.unique());
                if (life != null && (job.isQueued() || job.isRunning())) {
                    life.attendedAt = story.now();
                    queued.merge(life.work(), job.isQueued() ? 1 : 0, Integer::sum);
                    if (job.isQueued() && job.drops() == 0) {
                        jobs.checkWanted(life, "has a queued job");
                    }
                }
            }
        }
        for (Work work : story.works) {
            Use use = uses.computeIfAbsent(work, any -> new Use());
            checkSent(work);
            checkQueue(work, use, queued.getOrDefault(work, 0));
            checkUse(work, use, queued.containsKey(work));
        }
    }

    /** A limit is used to 90% or more while tasks wait. */
    void conclude() {
        for (Work work : story.works) {
            Use use = uses.get(work);
            if (use.idleMillis > use.waitingMillis / 10 + LONGEST_IDLE) {
                story.broke(
                        "idle",
                        work + " had a free place for " + use.idleMillis + " of the " + use.waitingMillis
                                + " ms that tasks waited");
            }
        }
    }

    private void checkSent(Work work) {
        long now = story.now();
        for (Life life : work.open) {
            if (life.isSent()
                    && now - life.attendedAt > NOTICE
                    && story.isSettledSince(now)
                    && (now - life.attendedAt > Story.RECOVERY || story.upsets.isEmpty())) {
                story.broke("16", life + " is sent, and has had no job for " + (now - life.attendedAt) + " ms");
            }
            for (Run run : life.runs) {
                if (run.end == Run.End.SUCCEEDED && now - run.endedAt > NOTICE && story.upsets.isEmpty()) {
                    story.broke("15", life + " has succeeded, and has not ended");
                }
                if (run.end == null
                        && now - run.lastSign > life.plan.timeout() + 1000
                        && life.isSent()
                        && life.sentAt <= run.start
                        && run == life.lastRun()
                        && story.isSettledSince(run.start)) {
                    story.broke("5", life + " is still with a worker whose time is up");
                }
            }
        }
    }

    private void checkQueue(Work work, Use use, int queued) {
        if (use.starts < work.starts.size()) {
            long recent = work.starts.stream()
                    .filter(start -> start > story.now() - 1000)
                    .count();
            use.mostStartsInASecond = Math.max(use.mostStartsInASecond, (int) recent);
        }
        // Each runner has a window for each priority.
        int most = site.count('r') * Priority.values().length * (2 * work.workers) + use.mostStartsInASecond;
        if (queued > most && story.upsets.isEmpty()) {
            story.broke("12", work + " has " + queued + " jobs in the job servers");
        }
    }

    private void checkUse(Work work, Use use, boolean hasJob) {
        long now = story.now();
        boolean steady = !work.paused
                && story.isSettledSince(now)
                && now - Math.max(work.policyAt, work.pauseChangedAt) > NOTICE;
        List<Life> waiting =
                steady ? work.open.stream().filter(this::isReady).limit(50).toList() : List.of();
        Life next = waiting.stream().filter(this::hasPlace).findFirst().orElse(null);
        boolean started = use.starts < work.starts.size();
        use.starts = work.starts.size();
        if (next == null || hasJob || started) {
            use.joblessSince = now;
        } else if (now - use.joblessSince > NOTICE) {
            story.broke("13", next + " is due, and its function has no job in a job server");
        }
        use.waitingMillis += waiting.isEmpty() ? 0 : PERIOD;
        if (next == null || work.freeWorkers == 0 || started || now - work.workerCameAt < NOTICE) {
            use.idleSince = now;
        } else if (now - use.idleSince > LONGEST_IDLE) {
            story.broke("idle", next + " waits, though a worker and a place are free");
        } else if (now - use.idleSince > ROUND_TRIP && work.policy.hasLimits()) {
            use.idleMillis += PERIOD;
        }
    }

    private boolean isReady(Life life) {
        return life.due <= story.wall()
                && life.readyAt <= story.now()
                && !life.isSeries()
                && !life.mayOverlap()
                && (life.plan.expires() == 0 || story.wall() < life.due + life.plan.expires());
    }

    private boolean hasPlace(Life life) {
        Work work = life.work();
        Policy policy = work.policy;
        return story.now() - work.lastSentAt >= work.interval()
                && (policy.limits().concurrency() == 0
                        || work.running.size() < policy.limits().concurrency())
                && story.now() - work.groupsSentAt.getOrDefault(life.group(), Simulation.LONG_AGO)
                        >= Work.interval(policy.limits().groupRate())
                && work.running.stream()
                                .filter(run -> run.life.sharesGroupWith(life))
                                .count()
                        < life.placesInGroup()
                && !(policy.limits().ordered()
                        && work.open.stream()
                                .anyMatch(other -> other.sharesGroupWith(life) && other.keepsItsGroupWaiting(story)));
    }
}
