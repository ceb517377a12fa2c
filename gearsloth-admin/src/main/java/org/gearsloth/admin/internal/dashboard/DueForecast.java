package org.gearsloth.admin.internal.dashboard;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.JsonArrays;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/**
 * How many scheduled tasks fall due in each stretch of time from now on. The stretches do not overlap, so counting
 * them all reads the index once.
 */
record DueForecast(long now, List<Stretch> stretches) {
    private static final long MINUTE_MILLIS = 60_000;

    /** The tasks due after the stretch before, and up to so many minutes from now. */
    record Stretch(long minutes, long count) {}

    static DueForecast take(Databases databases, long now) {
        List<Stretch> stretches = new ArrayList<>();
        for (long from = 0; from < Duration.ofDays(30).toMinutes(); ) {
            long until = from + (from < 60 ? 2 : from < 1440 ? 60 : 1440);
            Query due = Query.all()
                    .inStates(State.SCHEDULED)
                    .dueFrom(now + from * MINUTE_MILLIS + 1)
                    .dueUntil(now + until * MINUTE_MILLIS);
            List<Tally> tallies = databases.gather(store -> store.tally(due)).items();
            stretches.add(
                    new Stretch(until, tallies.stream().mapToLong(Tally::count).sum()));
            from = until;
        }
        return new DueForecast(now, stretches);
    }

    JsonBuilder json() {
        return new JsonBuilder()
                .put("at", Dates.format(now))
                .putJson(
                        "stretches",
                        JsonArrays.of(
                                stretches,
                                stretch -> new JsonBuilder()
                                        .put("minutes", stretch.minutes())
                                        .put("count", stretch.count())));
    }
}
