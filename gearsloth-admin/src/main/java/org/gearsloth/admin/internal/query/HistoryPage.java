package org.gearsloth.admin.internal.query;

import java.util.List;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.jspecify.annotations.Nullable;

/**
 * Some of the records that a filter picks, newest first.
 *
 * @param next where the next page starts, or null at the end
 * @param down the databases whose records are missing
 */
public record HistoryPage(List<Status.Past> tasks, Page.@Nullable Cursor next, List<String> down) {
    public static HistoryPage read(Databases databases, Filter filter, Page.@Nullable Cursor start, int limit) {
        Databases.Gathered<Ended> found =
                databases.gather(store -> new RecordFinder(store, filter).first(start, limit + 1));
        List<Ended> records = found.items().stream().sorted(Ended.NEWEST_FIRST).toList();
        Ended last = records.size() > limit ? records.get(limit - 1) : null;
        return new HistoryPage(
                records.stream().limit(limit).map(Status.Past::new).toList(),
                last == null ? null : new Page.Cursor(last.finishedAt(), last.id()),
                found.down());
    }
}
