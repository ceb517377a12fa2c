package org.gearsloth.admin.internal.query;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.PhaseRange;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Query;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tasks that a filter picks in one database, by due time. Each phase has its own stretches of the index, so
 * no row of another phase is read.
 */
final class Finder {
    /** So many rows are read in order for what no index has. If too few of them are hits, the store is scanned instead. */
    private static final int TRIAL_ROWS = 1000;

    record Hit(Page.Cursor place, StoredTask task) {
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
    record Batch(List<Hit> hits, Page.@Nullable Cursor reached) {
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

    private final StoreLedger store;
    private final Listing listing;
    private final Filter filter;
    private final long now;
    private final List<PhaseRange> ranges;

    Finder(StoreLedger store, Filter filter, long now) {
        this.store = store;
        this.filter = filter;
        this.now = now;
        listing = store.listing();
        ranges = PhaseRange.all(now).stream()
                .filter(filter::covers)
                .flatMap(range -> narrow(range).stream())
                .toList();
    }

    /** Finds the next hits after a place, in the quickest way. There may be fewer than {@code rows}, or more. */
    Batch next(Page.Cursor after, int rows) {
        if (!filter.readsRows() || filter.stepPrefixes() != null) {
            return inOrder(after, rows);
        }
        Batch inOrder = inOrder(after, TRIAL_ROWS);
        boolean rare = inOrder.reached != null && inOrder.hits.size() < Math.min(rows, TRIAL_ROWS / 20);
        return rare ? scan(after, rows) : inOrder;
    }

    /** Reads {@code rows} rows of each stretch after a place. Fewer of them may be hits. */
    Batch inOrder(Page.Cursor after, int rows) {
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
        return Batch.merge(
                ranges.stream().map(range -> read(range, after, rows)).toList());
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

    /** Reads all the tasks once, and keeps the first hits. */
    private Batch scan(Page.Cursor after, int rows) {
        NavigableSet<Hit> first = new TreeSet<>(Hit.ORDER);
        new Scan(store, filter, Scan.Tables.TASKS, now).forEach(status -> {
            Hit hit = Hit.of(((Status.Live) status).task());
            if (hit.place.compareTo(after) > 0 && first.add(hit) && first.size() > rows) {
                first.pollLast();
            }
        });
        return new Batch(List.copyOf(first), first.size() < rows ? null : first.last().place);
    }

    private List<Hit> hits(List<StoredTask> tasks) {
        return filter.pick(tasks, listing, now).stream().map(Hit::of).toList();
    }

    private static Query after(Query query, Page.Cursor place) {
        return place.due() < query.earliest() ? query : query.after(place.due(), place.id());
    }
}
