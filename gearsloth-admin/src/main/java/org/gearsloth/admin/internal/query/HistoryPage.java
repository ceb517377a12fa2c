package org.gearsloth.admin.internal.query;

import java.util.List;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.jspecify.annotations.Nullable;

/**
 * Some of the records that a query picks, newest first.
 *
 * @param next where the next page starts, or null at the end
 * @param down the databases whose records are missing
 */
public record HistoryPage(List<Status.Past> tasks, Page.@Nullable Cursor next, List<String> down) {
    /** {@link Filter#records} makes the query. */
    public static HistoryPage read(Databases databases, HistoryQuery query, Page.@Nullable Cursor start, int limit) {
        HistoryQuery rest =
                start == null || start.due() > query.latest() ? query : query.before(start.due(), start.id());
        Databases.Gathered<Ended> found = databases.gather(store -> store.history(rest, limit + 1));
        List<Ended> records = found.items().stream().sorted(Ended.NEWEST_FIRST).toList();
        Ended last = records.size() > limit ? records.get(limit - 1) : null;
        return new HistoryPage(
                records.stream().limit(limit).map(Status.Past::new).toList(),
                last == null ? null : new Page.Cursor(last.finishedAt(), last.id()),
                found.down());
    }
}
