package org.gearsloth.admin.internal.query;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.internal.IdScan;
import org.jspecify.annotations.Nullable;

/**
 * Reads one database by id, the newest task first, for what a filter picks and no index has. It goes in short slices
 * and rests between them, so that the runner is not held up. A task keeps its id when it is sent and when it ends, so
 * the scan meets each task once.
 */
final class Scan {
    /** Comes after every id. */
    static final String START = "\u007f";

    private static final int FIRST_SLICE_ROWS = 2000;
    private static final int MAX_SLICE_ROWS = 64_000;
    private static final int MIN_SLICE_ROWS = 250;
    private static final long SLICE_NANOS = 100_000_000;
    private static final int WORK_PER_REST = 4;

    /** A record may have 190 KB. */
    private static final int FETCHED_AT_ONCE = 200;

    enum Tables {
        TASKS,
        HISTORY,
        BOTH
    }

    private final Listing listing;
    private final Filter filter;
    private final long now;
    private final boolean readsTasks;
    private final boolean readsHistory;
    private int sliceRows = FIRST_SLICE_ROWS;

    Scan(StoreLedger store, Filter filter, Tables tables, long now) {
        listing = store.listing();
        this.filter = filter;
        this.now = now;
        readsTasks = tables != Tables.HISTORY && !Collections.disjoint(filter.phases(), Filter.STORED);
        readsHistory = tables != Tables.TASKS && !Collections.disjoint(filter.phases(), Filter.RECORDED);
    }

    /** Reads to the end. */
    void forEach(Consumer<Status> visitor) {
        for (String before = START; before != null; ) {
            before = next(before, hit -> {
                visitor.accept(hit);
                return true;
            });
        }
    }

    /**
     * Gives the hits of the next slice below an id to a visitor, for as long as it returns true.
     *
     * @return the id below which nothing has been visited, or null at the end
     */
    @Nullable
    String next(String before, Predicate<Status> visitor) {
        long start = System.nanoTime();
        String from = listing.scan(source -> scans(source)
                .map(scan -> scan.sliceStart(before, sliceRows))
                .max(Comparator.naturalOrder())
                .orElse(""));
        // The history is read second, so that a task which ends in between is not missed.
        List<String> ids = listing.scan(source -> scans(source)
                .flatMap(scan -> scan.ids(from, before, filter.storedForms()).stream())
                .filter(filter::allowsId)
                .distinct()
                .sorted(Comparator.reverseOrder())
                .toList());
        for (int first = 0; first < ids.size(); first += FETCHED_AT_ONCE) {
            for (Status hit : picked(ids.subList(first, Math.min(ids.size(), first + FETCHED_AT_ONCE)))) {
                if (!visitor.test(hit)) {
                    return idOf(hit);
                }
            }
        }
        if (from.isEmpty()) {
            return null;
        }
        long nanos = System.nanoTime() - start;
        sliceRows =
                nanos < SLICE_NANOS ? Math.min(MAX_SLICE_ROWS, 2 * sliceRows) : Math.max(MIN_SLICE_ROWS, sliceRows / 2);
        LockSupport.parkNanos(nanos / WORK_PER_REST);
        return from;
    }

    /** Returns those of some tasks that the filter picks now, in the same order. */
    List<Status> picked(List<String> ids) {
        List<StoredTask> stored = readsTasks ? listing.find(ids) : List.of();
        Map<String, Status> hits = new HashMap<>();
        filter.pick(stored, listing, now).forEach(task -> hits.put(task.id(), Status.Live.of(task, now)));
        if (readsHistory) {
            // A task that has failed has a record too, but its row is what can be acted on.
            Set<String> storedIds = stored.stream().map(StoredTask::id).collect(toSet());
            listing.records(ids.stream().filter(id -> !storedIds.contains(id)).toList()).stream()
                    .filter(filter::matches)
                    .forEach(record -> hits.put(record.id(), new Status.Past(record)));
        }
        return ids.stream().map(hits::get).filter(Objects::nonNull).toList();
    }

    static String idOf(Status hit) {
        return hit instanceof Status.Past past ? past.ended().id() : ((Status.Live) hit).id();
    }

    private Stream<IdScan> scans(IdScan.Source source) {
        List<IdScan> scans = new ArrayList<>();
        if (readsTasks) {
            scans.add(source.scanTasks(rows(), filter.group()));
        }
        if (readsHistory) {
            scans.add(source.scanRecords(filter.records()));
        }
        return scans.stream();
    }

    /** Spares fetching the tasks that are still to be sent, when only those that have failed are wanted. */
    private Query rows() {
        Query query = Collections.disjoint(filter.phases(), Set.of(Phase.SCHEDULED, Phase.WAITING, Phase.RUNNING))
                ? Query.all().inStates(State.RUNNING, State.DISABLED)
                : Query.all();
        String function = filter.function();
        return function == null ? query : query.ofFunction(function);
    }
}
