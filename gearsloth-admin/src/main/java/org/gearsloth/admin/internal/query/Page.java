package org.gearsloth.admin.internal.query;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Finder.Hit;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.engine.storage.TaskCodec;
import org.jspecify.annotations.Nullable;

/**
 * Some of the stored tasks that a filter picks, by due time.
 *
 * @param tasks a running one may come without its task
 * @param next where the next page starts, or null at the end
 * @param down the databases whose tasks are missing
 */
public record Page(List<Status.Live> tasks, @Nullable Cursor next, List<String> down) {

    private static final int ROWS_PER_READ = 1000;

    /** A place in a list: a task's due time, or the end of a recorded one, and its id. */
    public record Cursor(long due, String id) implements Comparable<Cursor> {
        public static final Cursor START = new Cursor(Long.MIN_VALUE, "");

        static Cursor of(StoredTask task) {
            return new Cursor(TaskCodec.due(task), task.id());
        }

        @Override
        public int compareTo(Cursor other) {
            return due != other.due ? Long.compare(due, other.due) : id.compareTo(other.id);
        }
    }

    private record Placed(Cursor place, Status.Live task) {}

    /** One database's hits, of which it has no others up to {@code reached}, or at all if that is null. */
    private record Share(List<Placed> hits, @Nullable Cursor reached) {}

    public static Page read(
            Databases databases, Filter filter, Workers workers, @Nullable Cursor start, int limit, long now) {
        Cursor after = start == null ? Cursor.START : start;
        Databases.Gathered<Share> shares =
                databases.gather(store -> List.of(share(store, filter, workers, after, limit + 1, now)));
        Cursor reached = shares.items().stream()
                .map(Share::reached)
                .filter(Objects::nonNull)
                .min(Comparator.naturalOrder())
                .orElse(null);
        List<Placed> hits = shares.items().stream()
                .flatMap(share -> share.hits.stream())
                .filter(hit -> reached == null || hit.place.compareTo(reached) <= 0)
                .sorted(Comparator.comparing(Placed::place))
                .toList();
        return new Page(
                hits.stream().limit(limit).map(Placed::task).toList(),
                hits.size() > limit ? hits.get(limit - 1).place : reached,
                shares.down());
    }

    /** Gives each task that a filter picks in one database to a visitor. One that moves meanwhile may come twice. */
    public static void forEach(StoreLedger store, Filter filter, long now, Consumer<StoredTask> visitor) {
        Finder finder = new Finder(store, filter, now);
        for (Cursor place = Cursor.START; place != null; ) {
            Finder.Batch batch = finder.inOrder(place, ROWS_PER_READ);
            batch.hits().forEach(hit -> visitor.accept(hit.task()));
            place = batch.reached();
        }
    }

    private static Share share(StoreLedger store, Filter filter, Workers workers, Cursor after, int wanted, long now) {
        List<Hit> named = named(store, filter, now);
        Set<String> namedIds = named.stream().map(hit -> hit.task().id()).collect(toSet());
        List<Hit> hits = new ArrayList<>();
        named.stream().filter(hit -> hit.place().compareTo(after) > 0).forEach(hits::add);
        Finder finder = new Finder(store, filter, now);
        Cursor reached = after;
        for (int reads = 0; reached != null && hits.size() < wanted; reads++) {
            Finder.Batch batch = finder.next(reached, reads == 0 ? wanted : ROWS_PER_READ);
            batch.hits().stream()
                    .filter(hit -> !namedIds.contains(hit.task().id()))
                    .forEach(hits::add);
            reached = batch.reached();
        }
        if (hits.size() >= wanted) {
            hits.subList(wanted, hits.size()).clear();
            reached = hits.get(wanted - 1).place();
        }
        List<StoredTask> entries = hits.stream().map(Hit::task).toList();
        List<Status.Live> statuses = store.listing().statuses(entries, workers);
        return new Share(
                IntStream.range(0, hits.size())
                        .mapToObj(i -> new Placed(hits.get(i).place(), statuses.get(i)))
                        .toList(),
                reached);
    }

    /** A whole id or key is looked up and comes first, wherever its task lies. */
    private static List<Hit> named(StoreLedger store, Filter filter, long now) {
        return Stream.ofNullable(filter.text())
                .flatMap(text -> store.listing().named(text.text()).stream())
                .filter(entry -> filter.matches(entry, now))
                .map(entry -> new Hit(new Cursor(Long.MIN_VALUE, entry.id()), entry))
                .sorted(Hit.ORDER)
                .toList();
    }
}
