package org.gearsloth.admin.internal.query;

import java.util.Comparator;
import java.util.List;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.jspecify.annotations.Nullable;

/**
 * A recurring task. Its status has its next time, and the run that ended last.
 *
 * @param task null if it cannot be read
 * @param open its latest occurrences that have not ended, oldest first
 */
public record Series(Status.Live status, @Nullable TaskFields task, List<Status.Live> open) {
    /** The first of those whose ids come after one, or after the empty text. A short page is the last. */
    public static Databases.Gathered<Series> page(Databases databases, Workers workers, String afterId, int limit) {
        Databases.Gathered<Series> all = databases.gather(store -> read(store, workers, afterId, limit));
        return new Databases.Gathered<>(
                all.items().stream()
                        .sorted(Comparator.comparing(Series::id))
                        .limit(limit)
                        .toList(),
                all.down());
    }

    public String id() {
        return status.id();
    }

    /** Its key, or else its id. */
    public String name() {
        String key = status.task().key();
        return key == null ? id() : key;
    }

    public @Nullable Recurrence recurrence() {
        return task == null ? null : task.options().recurrence();
    }

    private static List<Series> read(StoreLedger store, Workers workers, String afterId, int limit) {
        Listing listing = store.listing();
        return listing.statuses(listing.series(afterId, limit), workers).stream()
                .map(status -> new Series(
                        status, task(store, status), listing.statuses(listing.openOccurrences(status.task()), workers)))
                .toList();
    }

    private static @Nullable TaskFields task(StoreLedger store, Status.Live status) {
        try {
            return store.transactions()
                    .read(tasks -> tasks.json(status.task()))
                    .map(TaskFields::parse)
                    .orElse(null);
        } catch (BadInputException e) {
            return null;
        }
    }
}
