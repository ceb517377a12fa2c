package org.gearsloth.bench.trial;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** An order for rounds in which the machine's drift, and what one contender leaves to be done, hit all alike. */
public final class Turns {
    private Turns() {}

    /** There and back again, until each has had its rounds. */
    public static <T> List<T> of(List<T> contenders, int rounds) {
        List<T> order = new ArrayList<>(contenders);
        List<T> turns = new ArrayList<>();
        for (int i = 0; i < rounds; i++) {
            turns.addAll(order);
            Collections.reverse(order);
        }
        return turns;
    }
}
