package org.gearsloth.admin.internal.dashboard;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.LongBinaryOperator;
import org.gearsloth.admin.internal.query.Databases;
import org.gearsloth.admin.internal.query.Series;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/**
 * How many tasks fall due in each stretch of time from now on, with each run of a series. The stretches do not overlap,
 * so counting them all reads the index once.
 */
final class DueForecast {
    private static final long MINUTE_MILLIS = 60_000;
    private static final int SERIES_AT_ONCE = 500;

    /** The tasks that are due after one time, up to another. */
    private static final class Stretch {
        final long after;
        final long until;
        long count;
        long paused;

        Stretch(long after, long until) {
            this.after = after;
            this.until = until;
        }

        void add(long tasks, boolean arePaused) {
            count += tasks;
            paused += arePaused ? tasks : 0;
        }
    }

    private final Databases databases;
    private final Set<String> paused;
    private final List<Stretch> stretches = new ArrayList<>();
    private final RunCounter runs = new RunCounter();

    private DueForecast(Databases databases, long now) {
        this.databases = databases;
        paused = Set.copyOf(databases.gather(StoreLedger::paused).items());
        for (long from = 0; from < Duration.ofDays(30).toMinutes(); ) {
            long until = from + (from < 60 ? 2 : from < 1440 ? 60 : 1440);
            stretches.add(new Stretch(now + from * MINUTE_MILLIS, now + until * MINUTE_MILLIS));
            from = until;
        }
    }

    static JsonBuilder take(Databases databases, long now) {
        DueForecast forecast = new DueForecast(databases, now);
        forecast.stretches.forEach(forecast::addStored);
        forecast.addSeries();
        return new JsonBuilder()
                .put("at", Dates.format(now))
                .putObjects(
                        "stretches",
                        forecast.stretches,
                        stretch -> new JsonBuilder()
                                .put("minutes", (stretch.until - now) / MINUTE_MILLIS)
                                .put("count", stretch.count)
                                .put("paused", stretch.paused));
    }

    private void addStored(Stretch stretch) {
        Query due =
                Query.all().inStates(State.SCHEDULED).dueFrom(stretch.after + 1).dueUntil(stretch.until);
        for (Tally tally : databases.gather(store -> store.tally(due)).items()) {
            stretch.add(tally.count(), paused.contains(tally.function()));
        }
    }

    private void addSeries() {
        for (String after = ""; after != null; ) {
            List<Series> page = Series.page(databases, Workers.UNKNOWN, after, SERIES_AT_ONCE)
                    .items();
            page.forEach(this::addLaterRuns);
            after = page.size() < SERIES_AT_ONCE
                    ? null
                    : page.get(SERIES_AT_ONCE - 1).id();
        }
    }

    /** The index has a series at the time of its next run, so that one has been counted. */
    private void addLaterRuns(Series series) {
        Recurrence schedule = series.recurrence();
        StoredTask task = series.status().task();
        if (schedule == null || !task.isOpen()) {
            return;
        }
        LongBinaryOperator counter = runs.of(schedule, task.times().firstDue());
        for (Stretch stretch : stretches) {
            long after = Math.max(stretch.after, series.status().at());
            stretch.add(counter.applyAsLong(after, stretch.until), paused.contains(task.function()));
        }
    }
}
