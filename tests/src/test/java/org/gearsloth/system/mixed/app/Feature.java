package org.gearsloth.system.mixed.app;

import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import org.gearsloth.system.backend.Tables;

/**
 * One feature's traffic and checks. Each feature has functions and a thread of its own, and starts its workers in its
 * constructor. To add one, list its constructor in {@code Mix}.
 */
public abstract class Feature {
    protected final Application app;
    protected final Client client;
    private int numbers;

    protected Feature(Application app) {
        this.app = app;
        client = app.client();
    }

    /** The fields of the policy of each function that needs one, with apostrophes for quotes. */
    public Map<String, String> policies() {
        return Map.of();
    }

    /** Stores what must be there from the start. No fault has struck yet. */
    public void begin() {}

    /** Sends a little traffic, and pauses as it sees fit. It is called again and again, for as long as the run lasts. */
    public abstract void step(Random random) throws InterruptedException;

    /** Helps along the feature's tasks that would not end by themselves. It is called until the store is empty. */
    public void finish(List<Tables.StoredTask> stored) {}

    /** Checks the feature's promises, while the daemons still run. */
    public abstract void check(Evidence evidence);

    /** A number that this feature has not used yet. */
    protected final int nextNumber() {
        return ++numbers;
    }

    /** A number from 0 to {@code bound - 1} that depends only on the payload, for a worker's choices. */
    protected static int pick(String payload, int bound) {
        return new SplittableRandom(payload.hashCode()).nextInt(bound);
    }
}
