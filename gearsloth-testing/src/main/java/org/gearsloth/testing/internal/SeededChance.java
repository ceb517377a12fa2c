package org.gearsloth.testing.internal;

import java.util.Random;
import org.gearsloth.engine.model.Randomness;

/** Ids, nonces and jitter that are the same in every run. All processes of a simulation share one. */
public final class SeededChance {
    private final Randomness chance;
    private long count;

    public SeededChance(long seed) {
        chance = new Randomness(now -> digits(now, 10) + nonce(), new Random(seed)::nextDouble, false);
    }

    public Randomness forLedger() {
        return chance;
    }

    public String nonce() {
        return digits(++count, 16);
    }

    private static String digits(long value, int length) {
        String text = Long.toString(value, 32);
        return "0".repeat(length - text.length()) + text;
    }
}
