package org.gearsloth.testing.simulation;

import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.gearsloth.testing.internal.SimulatedGearmand;

/** Stops, kills, freezes and cuts off the parts of a site, and brings each back. */
final class Faults {
    /** How long the others may take to notice, so that a job can still start unheard. */
    private static final long AFTERMATH = 1000;

    private static final long RUNNER_PATIENCE = 8000;

    private final Story story;
    private final Site site;
    private final Workforce workforce;
    private final Random random;

    Faults(Story story, Site site, Workforce workforce, Random random) {
        this.story = story;
        this.site = site;
        this.workforce = workforce;
        this.random = random;
    }

    /** Restarts a daemon by SIGTERM. */
    void restart() {
        withHost(host -> stop(host, length()));
    }

    /** Stops everything in any order, and starts it again. */
    void reboot() {
        site.hosts.forEach(host -> story.time.after(random.nextInt(1000), () -> {
            if (!host.upset) {
                host.upset = true;
                stop(host, 2000);
            }
        }));
        site.servers.forEach(server -> story.time.after(random.nextInt(1500), () -> stop(server)));
    }

    void strike() {
        switch (random.nextInt(14)) {
            case 0, 1 -> withHost(this::kill);
            case 2 -> withHost(this::freeze);
            case 3, 4 -> cut(Simulation.pick(random, site.hosts));
            case 5 -> stop(Simulation.pick(random, site.servers));
            case 6 -> restart();
            case 7 -> last(story.upset("the database is down"), change -> site.store.outages += change);
            case 8 -> last(story.upset("commits are in doubt"), change -> site.store.doubts += change);
            case 9 -> last(story.upset("reports are late"), change -> site.slowCommits += change);
            case 10 -> stepClock();
            case 11, 12 -> withHost(this::partition);
            default -> {
                SimulatedGearmand server = Simulation.pick(random, site.servers);
                instant(story.upset("a worker is cut off from " + server), true);
                workforce.cutOne(server);
            }
        }
    }

    private void withHost(Consumer<Site.Host> fault) {
        Site.Host host = Simulation.pick(random, site.hosts);
        if (!host.upset) {
            host.upset = true;
            fault.accept(host);
        }
    }

    private void stop(Site.Host host, long downtime) {
        Story.Upset upset = story.upset("SIGTERM to " + host.name);
        host.upSince = Long.MAX_VALUE;
        host.daemon.stop();
        awaitExit(host, () -> {
            story.note("FAULT " + host.name + " has stopped");

            startLater(host, upset, downtime);
        });
    }

    private void awaitExit(Site.Host host, Runnable then) {
        if (host.process.isAlive()) {
            story.time.after(1, () -> awaitExit(host, then));
        } else {
            then.run();
        }
    }

    private void kill(Site.Host host) {
        Story.Upset upset = story.upset("SIGKILL to " + host.name);
        harm(upset, host.has('c'));
        host.upSince = Long.MAX_VALUE;
        host.process.kill();
        long downtime = length();
        startLater(host, upset, downtime);
        if (host.roles.equals("c") && site.count('c') > 1 && story.upsets.size() == 1) {
            // The other controller takes over at once, so nothing has to wait for this one.
            upset.end = story.now();
            upset.recovery = 2000;
        }
    }

    private void startLater(Site.Host host, Story.Upset upset, long downtime) {
        story.time.after(downtime, () -> {
            story.note("FAULT over: " + host.name + " starts");
            host.start();
            host.upset = false;
            upset.end = Math.min(upset.end, story.now());
        });
    }

    private void freeze(Site.Host host) {
        long length = length();
        Story.Upset upset = story.upset("SIGSTOP to " + host.name + " for " + length);
        upset.end = story.now() + length;
        upset.harmfulUntil = host.has('c') ? upset.end + AFTERMATH : upset.harmfulUntil;
        host.process.freeze();
        story.time.after(length, () -> {
            host.upset = false;
            host.process.thaw();
        });
    }

    private void cut(Site.Host host) {
        SimulatedGearmand server = Simulation.pick(random, site.servers);
        int which = random.nextInt(3);
        instant(
                story.upset(host.name + " is cut off from " + server
                        + List.of("", " as a worker", " as a client").get(which)),
                host.has('c'));
        if (which != 1) {
            host.process.cut(server, false);
        }
        if (which != 2) {
            host.process.cut(server, true);
        }
    }

    private void partition(Site.Host host) {
        SimulatedGearmand server = Simulation.pick(random, site.servers);
        long length = length();
        Story.Upset upset = story.upset(host.name + " cannot reach " + server + " for " + length);
        upset.end = story.now() + length;
        // In the end, a runner gives up on the deliveries that it cannot see.
        if (host.has('c') || (host.has('r') && length > RUNNER_PATIENCE)) {
            upset.harmfulUntil = upset.end + AFTERMATH;
        }
        host.process.partition(server, length);
        story.time.after(length, () -> host.upset = false);
    }

    private void stop(SimulatedGearmand server) {
        if (server.isUp()) {
            long length = length();
            Story.Upset upset = story.upset(server + " stops for " + length);
            harm(upset, true);
            upset.end = story.now() + length;
            server.stop();
            story.time.after(length, server::start);
        }
    }

    private void stepClock() {
        long step = (random.nextBoolean() ? 1 : -1) * (long) random.nextInt(2500, 6000);
        story.latestWall();
        story.upset("the clock steps by " + step).end =
                story.now() + story.latestWall() - story.wall() + Math.max(0, -step);
        story.time.stepClock(step);
    }

    private void last(Story.Upset upset, Consumer<Integer> change) {
        long length = length();
        story.note("FAULT lasts " + length);
        upset.end = story.now() + length;
        change.accept(1);
        story.time.after(length, () -> change.accept(-1));
    }

    private void instant(Story.Upset upset, boolean harmful) {
        upset.end = story.now();
        harm(upset, harmful);
    }

    private void harm(Story.Upset upset, boolean harmful) {
        upset.harmfulUntil = harmful ? story.now() + AFTERMATH : upset.harmfulUntil;
    }

    private long length() {
        return random.nextInt(5) == 0 ? random.nextInt(9000, 14_000) : random.nextInt(100, 3000);
    }
}
