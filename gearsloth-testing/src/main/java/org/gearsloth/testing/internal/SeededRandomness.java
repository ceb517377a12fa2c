package org.gearsloth.testing.internal;

import java.util.Random;
import org.gearsloth.engine.model.Randomness;

/** Ids, nonces and jitter that are the same in every run. All processes of a simulation share one. */
public final class SeededRandomness {
    private final Randomness randomness;
    private long count;

    public SeededRandomness(long seed) {
        randomness = new Randomness(now -> digits(now, 10) + nonce(), new Random(seed)::nextDouble, false);
    }

    public Randomness forLedger() {
        return randomness;
    }

    public String nonce() {
        return digits(++count, 16);
    }

    private static String digits(long value, int length) {
        String text = Long.toString(value, 32);
        return "0".repeat(length - text.length()) + text;
    }
}
