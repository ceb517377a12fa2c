package org.gearsloth.admin.internal.query;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.jspecify.annotations.Nullable;

/**
 * What one step of a search has found among the stored tasks and the history together, the newest task first. A step
 * is short, so that its caller can show the matches as the search goes on.
 *
 * @param next the id below which the search goes on, or null at the end
 * @param down the databases that were not searched
 */
public record SearchPage(List<Status> tasks, @Nullable String next, List<String> down) {
    private static final Duration STEP = Duration.ofMillis(400);
    private static final int RECORDS_BY_KEY = 3;

    /** One database's hits, of which it has no others down to {@code reached}, or at all if that is null. */
    private record Share(
            List<Status> named, List<Status> hits, @Nullable String reached) {}

    /** The first step starts with the tasks whose whole id or key is the text. A later step may find those again. */
    public static SearchPage read(
            Databases databases, Filter filter, Workers workers, @Nullable String before, int limit, long now) {
        Databases.Gathered<Share> shares =
                databases.gather(store -> List.of(share(store, filter, workers, before, limit, now)));
        String reached = shares.items().stream()
                .map(Share::reached)
                .filter(Objects::nonNull)
                .max(Comparator.naturalOrder())
                .orElse(null);
        List<Status> hits = shares.items().stream()
                .flatMap(share -> share.hits.stream())
                .filter(hit -> reached == null || Scan.idOf(hit).compareTo(reached) >= 0)
                .sorted(Comparator.comparing(Scan::idOf).reversed())
                .toList();
        Set<String> seen = new HashSet<>();
        return new SearchPage(
                Stream.concat(
                                shares.items().stream().flatMap(share -> share.named.stream()),
                                hits.stream().limit(limit))
                        .filter(hit -> seen.add(Scan.idOf(hit)))
                        .toList(),
                hits.size() > limit ? Scan.idOf(hits.get(limit - 1)) : reached,
                shares.down());
    }

    /** Reads some tasks again, and leaves out those that the filter no longer picks. It costs no search. */
    public static SearchPage again(Databases databases, Filter filter, Workers workers, List<String> ids, long now) {
        Databases.Gathered<Status> found = databases.gather(
                store -> withReasons(store, new Scan(store, filter, Scan.Tables.BOTH, now).picked(ids), workers));
        return new SearchPage(found.items(), null, found.down());
    }

    private static Share share(
            StoreLedger store, Filter filter, Workers workers, @Nullable String start, int limit, long now) {
        Scan scan = new Scan(store, filter, Scan.Tables.BOTH, now);
        List<Status> named = start == null ? scan.picked(named(store, filter)) : List.of();
        List<Status> hits = new ArrayList<>();
        Countdown step = Countdown.of(STEP);
        String before = start == null ? Scan.START : start;
        do {
            before = scan.next(before, hit -> hits.add(hit) && hits.size() < limit);
        } while (before != null && hits.size() < limit && !step.isOver());
        return new Share(withReasons(store, named, workers), withReasons(store, hits, workers), before);
    }

    private static List<String> named(StoreLedger store, Filter filter) {
        SearchText search = filter.text();
        if (search == null) {
            return List.of();
        }
        return Stream.of(
                        Stream.of(search.text()),
                        store.listing().named(search.text()).stream().map(StoredTask::id),
                        store.history(HistoryQuery.all().withKey(search.text()), RECORDS_BY_KEY).stream()
                                .map(Ended::id))
                .flatMap(ids -> ids)
                .distinct()
                .toList();
    }

    private static List<Status> withReasons(StoreLedger store, List<Status> hits, Workers workers) {
        List<StoredTask> stored = hits.stream()
                .filter(Status.Live.class::isInstance)
                .map(hit -> ((Status.Live) hit).task())
                .toList();
        Iterator<Status.Live> statuses =
                store.listing().statuses(stored, workers).iterator();
        return hits.stream()
                .map(hit -> hit instanceof Status.Live ? statuses.next() : hit)
                .toList();
    }
}
