package org.gearsloth.testing.simulation;

import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.gearsloth.store.Ended;
import org.gearsloth.testing.internal.SimulatedGearmand;
import org.gearsloth.testing.internal.SimulatedTime;

/**
 * One history, all of which follows from its seed: some seconds of load and faults, the time to recover, a spell in which
 * the only tasks left have no worker, and then that worker's coming.
 */
final class Simulation {
    static final long LONG_AGO = Long.MIN_VALUE / 2;
    private static final int LOAD_MILLIS = 9000;
    private static final long LONGEST_DRAIN = 240_000;
    private static final long STILL_MILLIS = 3000;
    private static final int FLOOD = 700;

    private final Random random;
    private final Story story;
    private final Site site;
    private final Workforce workforce;
    private final Clients clients;
    private final StandingChecks standing;
    private final Work unserved;

    private Simulation(Random random, Story story, Site site) {
        this.random = random;
        this.story = story;
        this.site = site;
        JobChecks jobs = new JobChecks(story, site);
        site.servers.forEach(server -> server.watch(jobs::queued));
        standing = new StandingChecks(story, site, jobs);
        workforce = new Workforce(story, site, random, jobs::started);
        clients = new Clients(story, site, random);
        unserved = new Work("unserved", 2, 3, site.servers);
    }

    static Story run(long seed, Defect defect) {
        // Neighbouring seeds would start with nearly the same numbers.
        Random random = new Random(new SplittableRandom(seed).nextLong());
        Story story = new Story(new SimulatedTime(Instant.parse("2030-01-01T00:00:00Z"), ZoneOffset.UTC));
        ErrorLog.LISTENER.set(error -> story.broke("error", error));
        try (MirroredStore store = new MirroredStore(random, defect, new CommitChecks(story)::committed)) {
            new Simulation(random, story, new Site(story, random, defect, store)).play();
        } catch (RuntimeException e) {
            story.broke("error", e + " " + List.of(e.getStackTrace()));
        } finally {
            ErrorLog.LISTENER.remove();
        }
        return story;
    }

    static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private void play() {
        for (int left = random.nextInt(1, 4); left > 0; left--) {
            planFunction("f" + story.works.size());
        }
        story.works.add(unserved);
        int stuck = random.nextInt(40) == 0 ? FLOOD : random.nextInt(1, 6);
        sometime(1, () -> clients.submit(stuck, number -> TaskPlan.plain(number, unserved, 0)));
        sometime(random.nextInt(8), clients::edit);
        workforce.hireForWorkflows();
        sometime(random.nextInt(4), clients::submitWorkflow);
        sometime(random.nextInt(3), clients::cancelWorkflow);
        planFaults();
        pass(LOAD_MILLIS, () -> false);
        drain(clients::isIdle);
        clients.cancelSeries();
        drain(() -> clients.isIdle()
                && site.hosts.stream().noneMatch(host -> host.upset)
                && story.workflows.unfinished().isEmpty()
                && story.lives.values().stream()
                        .allMatch(life -> life.work() == unserved
                                ? life.due <= story.wall() || life.entry == null
                                : isOver(life)));
        checkStillness();
        IntStream.range(0, unserved.workers).forEach(worker -> workforce.hire(unserved));
        drain(() -> story.lives.values().stream().allMatch(Simulation::isOver));
        standing.conclude();
        story.workflows.conclude();
        story.lives.values().forEach(this::checkEnd);
    }

    private void planFunction(String name) {
        List<SimulatedGearmand> reached = random.nextInt(3) == 0 ? List.of(pick(random, site.servers)) : site.servers;
        Work work = new Work(name, random.nextInt(1, 4), pick(random, List.of(6, 150, 600, 1500)), reached);
        story.works.add(work);
        story.note(work + " runs for up to " + work.longestRun + " ms on " + reached);
        long late = random.nextInt(4) == 0 ? random.nextInt(LOAD_MILLIS) : 0;
        IntStream.range(0, work.workers).forEach(worker -> story.time.after(late, () -> workforce.hire(work)));
        if (random.nextBoolean()) {
            clients.setRandomPolicy(work);
        }
        if (work.longestRun >= 150 && work.longestRun <= 600 && random.nextInt(6) == 0) {
            work.crowded = true;
            workforce.crowd(work, site.process(reached));
        }
        sometime(random.nextInt(6) == 0 ? 1 : 0, () -> clients.setRandomPolicy(work));
        sometime(random.nextInt(5) == 0 ? 1 : 0, () -> clients.setPaused(work, true));
        sometime(random.nextInt(2, 6), () -> {
            long after = random.nextBoolean() ? 0 : random.nextInt(2000);
            clients.submit(
                    random.nextBoolean() ? 1 : random.nextInt(2, 10),
                    number -> TaskPlan.random(number, work, after, random));
        });
    }

    private void planFaults() {
        Faults faults = new Faults(story, site, workforce, random);
        switch (random.nextInt(10)) {
            case 0, 1, 2 -> story.note("no faults");
            case 3, 4 -> sometime(random.nextInt(1, 4), faults::restart);
            case 5 -> story.time.after(random.nextInt(LOAD_MILLIS - 1500), faults::reboot);
            case 6, 7 -> sometime(1, faults::strike);
            default -> sometime(random.nextInt(2, 7), faults::strike);
        }
    }

    private void sometime(int times, Runnable event) {
        for (int i = 0; i < times; i++) {
            story.time.after(random.nextInt(1, LOAD_MILLIS), event);
        }
    }

    /** A backlog that cannot move causes no writes. */
    private void checkStillness() {
        if (story.upsets.isEmpty()) {
            pass(JobChecks.RECALL, () -> false);
            int before = site.store.writes;
            pass(STILL_MILLIS, () -> false);
            if (site.store.writes > before) {
                story.broke("12", "a backlog that cannot move causes writes");
            }
        }
    }

    private static boolean isOver(Life life) {
        return life.entry == null
                || (life.record != null && !life.isSent() && life.runs.stream().allMatch(run -> run.end != null));
    }

    private void checkEnd(Life life) {
        boolean replaced = life.plan.key() != null
                && story.plans.stream()
                        .anyMatch(other -> other != life.plan && life.plan.key().equals(other.key()));
        if (life.refused && life.endedAt != Long.MAX_VALUE) {
            story.broke("2", life + " was refused, and stored");
        } else if (life.record == null
                ? life.acknowledged && !replaced
                : life.record.outcome() == Ended.Outcome.CANCELLED && life.recalledAt == Long.MAX_VALUE && !replaced) {
            story.broke("1", life + " is lost");
        }
    }

    private void drain(BooleanSupplier done) {
        pass(LONGEST_DRAIN, done);
        if (!done.getAsBoolean()) {
            story.broke(
                    "1",
                    story.lives.values().stream()
                                    .filter(life -> !isOver(life))
                                    .sorted(Comparator.comparing(life -> life.work() == unserved))
                                    .limit(3)
                                    .toList()
                            + " and " + story.workflows.unfinished() + " never end");
        }
    }

    private void pass(long millis, BooleanSupplier done) {
        for (long end = story.now() + millis; story.now() < end && story.violation == null && !done.getAsBoolean(); ) {
            story.time.run(StandingChecks.PERIOD);
            standing.look();
        }
    }
}
