package org.gearsloth.bench.trial;

import static java.util.concurrent.TimeUnit.MINUTES;

import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import java.util.function.LongSupplier;
import java.util.stream.Stream;

/** The work that every contender gets. A task that is refused, lost or repeated fails its trial. */
public final class Trials {
    public static final int IN_FLIGHT = 256;
    public static final int BATCH = 1000;
    public static final int BATCHES_IN_FLIGHT = 4;
    public static final int FAN_OUT = 5000;
    public static final Duration DELAY = Duration.ofMillis(500);

    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** In whole seconds, which are all that beanstalkd can wait for. */
    private static final long STREAM_DELAY_MILLIS = 1000;

    private final Scale scale;
    private final Arrivals arrivals = new Arrivals();

    public Trials(Scale scale) {
        this.scale = scale;
    }

    public Arrivals arrivals() {
        return arrivals;
    }

    /** Rounds that are timed from their first submit until their last task has run and is deleted. */
    public Rounds rounds(Shape shape, Contender contender) {
        return new Rounds(scale, shape.isDelayed() ? DELAY : Duration.ZERO, tasks -> {
            long start = send(shape, contender, tasks);
            contender.settle();
            return since(start);
        });
    }

    /** Rounds of delayed tasks that are timed until the last one runs, for a store that is slow to query. */
    public Rounds roundsToWorker(Contender contender) {
        return new Rounds(scale, DELAY, tasks -> {
            Duration took = since(send(Shape.DELAYED, contender, tasks));
            contender.settle();
            return took;
        });
    }

    /** Takes one task all the way, and returns the time from its submit to its start. */
    public Duration one(Contender contender) throws Exception {
        long start = Arrivals.nowMicros();
        contender.submit(arrivals.issue(), Contender.NOW).get(1, MINUTES);
        return Duration.of(collect()[0] - start, ChronoUnit.MICROS);
    }

    /** Submits tasks at random moments, the same ones for every contender, each due a second later. */
    public Lateness stream(Contender contender, int perSecond, Duration length) throws Exception {
        Random random = new Random(1);
        long[] due = new long[(int) (scale.of(length).toMillis() * perSecond / 1000)];
        List<CompletableFuture<?>> acknowledgements = new ArrayList<>();
        // The garbage of earlier trials is not to be collected during this one.
        System.gc();
        double moment = Arrivals.nowMicros() / 1000.0;
        for (int i = 0; i < due.length; i++) {
            moment += random.nextExponential() * 1000 / perSecond;
            LockSupport.parkNanos((Math.round(moment) * 1000 - Arrivals.nowMicros()) * 1000);
            due[i] = System.currentTimeMillis() + STREAM_DELAY_MILLIS;
            acknowledgements.add(contender.submit(arrivals.issue(), due[i]));
        }
        Pump.await(acknowledgements);
        long[] times = collect();
        contender.settle();
        return Lateness.of(due, times);
    }

    /** Submits tasks that are due at once, in bulk, and returns when they are stored. */
    public void store(Contender.Bulk contender, int tasks) throws Exception {
        Pump.run(tasks, BATCH, BATCHES_IN_FLIGHT, count -> contender.submitAll(payloads(count), Contender.NOW));
    }

    /** Makes the payloads of the trial's next tasks. */
    public List<String> payloads(int count) {
        return Stream.generate(arrivals::issue).limit(count).toList();
    }

    /** Waits until all that was submitted has run, and returns when each task came, in epoch microseconds. */
    public long[] collect() throws InterruptedException {
        return arrivals.collect(PATIENCE);
    }

    /** Submits a round's tasks, waits until they have run, and returns the moment from which the round counts. */
    private long send(Shape shape, Contender contender, int tasks) throws Exception {
        long start = Arrivals.nowMicros();
        long delay = Math.max(DELAY.toMillis(), contender.shortestDelay().toMillis());
        LongSupplier due = () -> shape.isDelayed() ? System.currentTimeMillis() + delay : Contender.NOW;
        IntFunction<CompletableFuture<?>> submit = switch (shape) {
            case DELAYED, AT_ONCE -> one -> contender.submit(arrivals.issue(), due.getAsLong());
            case DELAYED_IN_BULK, AT_ONCE_IN_BULK ->
                count -> ((Contender.Bulk) contender).submitAll(payloads(count), due.getAsLong());
            case FAN_OUT -> count -> ((Contender.FanOut) contender).submitFanOut(payloads(count));
        };
        Pump.run(tasks, shape.batch, shape.inFlight, submit);
        long first = Arrays.stream(collect()).min().orElseThrow();
        if (!shape.isDelayed()) {
            return start;
        }
        if (first - start < 900 * delay) {
            throw new IllegalStateException("a task ran before its delay of " + delay + " ms had passed");
        }
        // A system that cannot wait for as short a time as the others is not charged for the difference.
        return start + 1000 * (delay - DELAY.toMillis());
    }

    private static Duration since(long micros) {
        return Duration.of(Arrivals.nowMicros() - micros, ChronoUnit.MICROS);
    }
}
