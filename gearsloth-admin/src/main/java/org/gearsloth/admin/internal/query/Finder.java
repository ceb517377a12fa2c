package org.gearsloth.admin.internal.query;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.PhaseRange;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tasks that a filter picks in one database, by due time. Each phase has its own stretches of the index, so
 * no row of another phase is read.
 */
public final class Finder {
    /** So many rows are read in order for a text or a group. If too few of them are hits, the store scans instead. */
    private static final int TRIAL_ROWS = 1000;

    public record Hit(Page.Cursor place, StoredTask task) {
        static final Comparator<Hit> ORDER = Comparator.comparing(Hit::place);

        static Hit of(StoredTask task) {
            return new Hit(Page.Cursor.of(task), task);
        }
    }

    /**
     * All the hits up to a place.
     *
     * @param reached null at the end
     */
    public record Batch(List<Hit> hits, Page.@Nullable Cursor reached) {
        /** Joins batches that start at the same place. Beyond the nearest of their ends, hits could be missing. */
        static Batch merge(List<Batch> parts) {
            Page.Cursor end = parts.stream()
                    .map(Batch::reached)
                    .filter(Objects::nonNull)
                    .min(Comparator.naturalOrder())
                    .orElse(null);
            Set<String> seen = new HashSet<>();
            return new Batch(
                    parts.stream()
                            .flatMap(part -> part.hits.stream())
                            .filter(hit -> (end == null || hit.place.compareTo(end) <= 0) && seen.add(hit.task.id()))
                            .sorted(Hit.ORDER)
                            .toList(),
                    end);
        }
    }

    private final Listing listing;
    private final Filter filter;
    private final long now;
    private final List<PhaseRange> ranges;

    public Finder(StoreLedger store, Filter filter, long now) {
        this.filter = filter;
        this.now = now;
        listing = store.listing();
        ranges = PhaseRange.all(now).stream()
                .filter(range -> filter.phases().contains(range.phase())
                        || (range.phase() == Phase.RUNNING
                                && filter.phases().contains(Phase.WAITING)
                                && !filter.queued().isEmpty()))
                .flatMap(range -> narrow(range).stream())
                .toList();
    }

    /** Reads about {@code rows} rows of each stretch after a place. Fewer of them may be hits. */
    public Batch next(Page.Cursor after, int rows) {
        String key = filter.key();
        if (key != null) {
            return new Batch(
                    hits(listing.named(key)).stream()
                            .filter(hit -> hit.place.compareTo(after) > 0)
                            .toList(),
                    null);
        }
        NavigableSet<String> prefixes = filter.stepPrefixes();
        if (prefixes != null) {
            return steps(prefixes, after.id(), rows);
        }
        Batch inOrder = Batch.merge(ranges.stream()
                .map(range -> read(range, after, filter.readsRows() ? TRIAL_ROWS : rows))
                .toList());
        boolean rare =
                filter.readsRows() && inOrder.reached != null && inOrder.hits.size() < Math.min(rows, TRIAL_ROWS / 20);
        return rare ? scan(after, rows) : inOrder;
    }

    /** Counts in the index, unless the filter asks for something that only the rows have. */
    long count() {
        boolean anyTime = filter.from() == Long.MIN_VALUE && filter.until() == Long.MAX_VALUE;
        if (filter.key() == null
                && filter.stepPrefixes() == null
                && !filter.readsRows()
                && filter.hasEveryState()
                && (anyTime || ranges.stream().allMatch(PhaseRange::isByTime))) {
            List<StoredTask> queued = listing.find(List.copyOf(filter.queued()));
            Filter asStored = filter.withQueued(Set.of());
            // The index has the tasks that are only queued as running.
            return ranges.stream()
                            .filter(range -> filter.phases().contains(range.phase()))
                            .mapToLong(listing::count)
                            .sum()
                    + hits(queued).size()
                    - queued.stream()
                            .filter(task -> asStored.matches(task, now))
                            .count();
        }
        long count = 0;
        for (Page.Cursor place = Page.Cursor.START; place != null; ) {
            Batch batch = next(place, TRIAL_ROWS);
            count += batch.hits.size();
            place = batch.reached;
        }
        return count;
    }

    /** A workflow's steps come from the index of ids, and so by their position and not by due time. */
    private Batch steps(NavigableSet<String> prefixes, String afterId, int rows) {
        List<String> ids = new ArrayList<>();
        for (String prefix : prefixes.tailSet(requireNonNullElse(prefixes.floor(afterId), afterId))) {
            ids.addAll(listing.idsAfter(prefix.compareTo(afterId) > 0 ? prefix : afterId, prefix, rows - ids.size()));
            if (ids.size() == rows) {
                break;
            }
        }
        return new Batch(
                hits(listing.find(ids)).stream()
                        .map(hit -> new Hit(new Page.Cursor(0, hit.task.id()), hit.task))
                        .sorted(Hit.ORDER)
                        .toList(),
                ids.size() < rows ? null : new Page.Cursor(0, ids.get(rows - 1)));
    }

    private Optional<PhaseRange> narrow(PhaseRange range) {
        String function = filter.function();
        Query query = function == null ? range.query() : range.query().ofFunction(function);
        if (range.isByTime()) {
            query = query.dueFrom(Math.max(query.earliest(), filter.from()))
                    .dueUntil(Math.min(query.latest(), filter.until()));
        }
        return query.earliest() <= query.latest() ? Optional.of(range.with(query)) : Optional.empty();
    }

    private Batch read(PhaseRange range, Page.Cursor after, int rows) {
        Query rest = after(range.query(), after);
        List<StoredTask> tasks = rest.earliest() > rest.latest() ? List.of() : listing.list(range.with(rest), rows);
        return new Batch(hits(tasks), tasks.size() < rows ? null : Page.Cursor.of(tasks.get(rows - 1)));
    }

    /** Has the store read its table once, whatever the phases. */
    private Batch scan(Page.Cursor after, int rows) {
        String function = filter.function();
        State[] states = ranges.stream()
                .flatMap(range -> range.query().states().stream())
                .distinct()
                .toArray(State[]::new);
        Query query = Query.all().inStates(states);
        List<Row> found = listing.search(
                after(function == null ? query : query.ofFunction(function), after),
                filter.text(),
                filter.group(),
                rows);
        Map<String, Page.Cursor> places = found.stream()
                .collect(toMap(Row::id, row -> new Page.Cursor(row.progress().due(), row.id())));
        List<Hit> hits = hits(listing.find(List.copyOf(places.keySet()))).stream()
                .map(hit -> new Hit(requireNonNull(places.get(hit.task.id())), hit.task))
                .sorted(Hit.ORDER)
                .toList();
        return new Batch(
                hits,
                found.size() < rows ? null : places.get(found.get(rows - 1).id()));
    }

    private List<Hit> hits(List<StoredTask> tasks) {
        return tasks.stream()
                .filter(task -> filter.matches(task, now))
                .map(Hit::of)
                .toList();
    }

    private static Query after(Query query, Page.Cursor place) {
        return place.due() < query.earliest() ? query : query.after(place.due(), place.id());
    }
}
