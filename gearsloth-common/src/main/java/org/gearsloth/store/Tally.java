package org.gearsloth.store;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * A count of one function's rows in one state.
 *
 * @param function the function
 * @param state the state
 * @param count how many rows
 * @param earliestDue the earliest of their due times
 */
public record Tally(String function, State state, long count, long earliestDue) {
    /**
     * {@return one tally for each function and state}
     *
     * @param parts tallies that may repeat a function and state
     */
    public static List<Tally> sum(Stream<Tally> parts) {
        Map<List<Object>, Tally> sums = new LinkedHashMap<>();
        parts.forEach(part -> sums.merge(
                List.of(part.function, part.state),
                part,
                (a, b) -> new Tally(a.function, a.state, a.count + b.count, Math.min(a.earliestDue, b.earliestDue))));
        return List.copyOf(sums.values());
    }
}
