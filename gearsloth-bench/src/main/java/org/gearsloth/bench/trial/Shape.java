package org.gearsloth.bench.trial;

/** The ways in which a round submits its tasks. */
public enum Shape {
    /** One task a request, due after {@link Trials#DELAY}. */
    DELAYED(1, Trials.IN_FLIGHT),
    /** One task a request, due at once. */
    AT_ONCE(1, Trials.IN_FLIGHT),
    /** Many delayed tasks a request. */
    DELAYED_IN_BULK(Trials.BATCH, Trials.BATCHES_IN_FLIGHT),
    /** The tasks of {@link #FAN_OUT} as plain tasks, in requests of the same size. */
    AT_ONCE_IN_BULK(Trials.FAN_OUT, 1),
    /** Workflows whose tasks run side by side. */
    FAN_OUT(Trials.FAN_OUT, 1);

    /** The tasks in one request. */
    final int batch;

    /** The requests that wait for their acknowledgement at one time. */
    final int inFlight;

    Shape(int batch, int inFlight) {
        this.batch = batch;
        this.inFlight = inFlight;
    }

    boolean isDelayed() {
        return this == DELAYED || this == DELAYED_IN_BULK;
    }
}
