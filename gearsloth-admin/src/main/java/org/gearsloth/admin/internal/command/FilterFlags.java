package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.time.Clock;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.store.Query;
import org.jspecify.annotations.Nullable;

/** The flags that pick tasks, which are the same for every command that takes many. */
final class FilterFlags {
    /** Each command adds its own line on {@code --phase}, since their defaults differ. */
    static final String USAGE = """
                  --function NAME        only this function's tasks
                  --group NAME           only this group's tasks
                  --search TEXT          only those with TEXT, in either case, in their id, function, key or error
                  --from TIME            only those from TIME on: a date, now, today, 9:00, +2h or -30m
                  --until TIME           only those up to TIME
            """;

    static final String STATE_USAGE = """
                  --state STATE          only those in a status' state: scheduled, running or disabled;
                                         or failed, for the phases retrying and failed
            """;

    @ParametersDelegate
    RangeFlags range = new RangeFlags();

    @Parameter(names = "--phase")
    @Nullable
    String phase;

    @Parameter(names = "--state")
    @Nullable
    String state;

    @Parameter(names = "--group")
    @Nullable
    String group;

    @Parameter(names = "--search")
    @Nullable
    String search;

    boolean isGiven() {
        return range.isGiven() || Stream.of(phase, state, group, search).anyMatch(Objects::nonNull);
    }

    /** Whether they say which phases are meant. */
    boolean namesPhases() {
        return phase != null || state != null;
    }

    /**
     * Picks among the phases that a command works on.
     *
     * @param otherwise what to tell someone who names another
     */
    Filter within(Set<Phase> allowed, String otherwise, Clock clock) {
        Set<Phase> named = phase == null ? allowed : Filter.parsePhases(phase);
        if (!allowed.containsAll(named)) {
            throw new UsageException("--phase takes " + Filter.describe(allowed) + " here; " + otherwise);
        }
        Query picked = range.narrow(Query.all(), clock);
        return Filter.ANY
                .inPhases(named)
                .inStates(state)
                .ofFunction(picked.function().orElse(null))
                .inGroup(group)
                .containing(search)
                .between(picked.earliest(), picked.latest());
    }

    /** Picks among the records, which have no state. */
    Filter records(String otherwise, Clock clock) {
        if (state != null && !state.equals("failed")) {
            throw new UsageException("a task that has ended has no --state; give --phase");
        }
        return within(Filter.RECORDED, otherwise, clock);
    }
}
