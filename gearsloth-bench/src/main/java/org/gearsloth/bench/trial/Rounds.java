package org.gearsloth.bench.trial;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * One contender's rounds of one kind of work. Each round gets as many tasks as the last would have done in a set time.
 * So a run takes about as long on any machine, and the tasks' delay is the same share of every contender's time.
 */
public final class Rounds {
    /** How many rounds make a rate. */
    public static final int COUNT = 3;

    /** How long a round is meant to last, apart from the delay of its tasks. */
    public static final Duration LENGTH = Duration.ofMillis(1500);

    private static final int FIRST_SIZE = 1000;
    private static final int LEAST_SIZE = 100;

    /** A very short round says too little about a long one. */
    private static final int MOST_GROWTH = 10;

    /** Takes tasks from their submits to their ends. */
    interface Work {
        /** Returns the time that counts. */
        Duration run(int tasks) throws Exception;
    }

    private final Scale scale;
    private final Duration delay;
    private final Work work;
    private final List<Double> rates = new ArrayList<>();
    private int size;
    private long tasks;

    Rounds(Scale scale, Duration delay, Work work) {
        this.scale = scale;
        this.delay = delay;
        this.work = work;
        size = scale.of(FIRST_SIZE);
    }

    /** Runs rounds that do not count, for about so long. */
    public void warmUp(Duration length) throws Exception {
        long end =
                System.nanoTime() + scale.of(length.minus(LENGTH.dividedBy(2))).toNanos();
        do {
            run();
        } while (System.nanoTime() < end);
    }

    /** Runs a round that counts. */
    public void measure() throws Exception {
        rates.add(run());
    }

    /** Runs a round that does not count, and returns its tasks per second. */
    public double run() throws Exception {
        Duration took = work.run(size);
        double rate = size * 1e9 / took.toNanos();
        tasks += size;
        double growth = (double) scale.of(LENGTH).toNanos()
                / Math.max(1, took.minus(delay).toNanos());
        size = (int) Math.max(LEAST_SIZE, size * Math.min(growth, MOST_GROWTH));
        return rate;
    }

    /** The tasks of all rounds so far. */
    public long tasks() {
        return tasks;
    }

    /** There is no rate until all its rounds have been measured. */
    public Optional<Rate> rate() {
        return rates.size() < COUNT ? Optional.empty() : Optional.of(Rate.of(rates));
    }
}
