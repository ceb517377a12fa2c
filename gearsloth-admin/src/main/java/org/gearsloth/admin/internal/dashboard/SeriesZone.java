package org.gearsloth.admin.internal.dashboard;

import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import org.gearsloth.engine.query.Status;
import org.gearsloth.task.internal.cron.Cron;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Writes a series' times in the zone of its schedule. The server does it because a browser does not know every zone
 * that a schedule may name.
 *
 * @param zone null for a schedule that has none, whose times the page writes in the browser's zone
 */
record SeriesZone(@Nullable ZoneId zone) {
    private static final DateTimeFormatter FORMAT = DateTimeFormatter.ofPattern("EEE d MMM uuuu, HH:mm z", Locale.US);

    static SeriesZone of(@Nullable Recurrence recurrence) {
        return new SeriesZone(recurrence instanceof Cron cron ? cron.zone() : null);
    }

    /** Adds the zone, and the times of a series' next run and last run. */
    JsonBuilder addTo(JsonBuilder json, Status.Live series) {
        Status.Past last = series.last();
        return json.put("zone", zone == null ? null : zone.getId())
                .put("at_local", series.state().isLive() ? format(series.at()) : null)
                .put("last_local", last == null ? null : format(last.ended().finishedAt()));
    }

    @Nullable
    String format(long millis) {
        return zone == null ? null : FORMAT.format(Instant.ofEpochMilli(millis).atZone(zone));
    }
}
