package org.gearsloth.engine.query;

import static java.util.stream.Collectors.toMap;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.Occurrences;
import org.gearsloth.engine.lifecycle.TaskTransactions;
import org.gearsloth.engine.storage.Entries;
import org.gearsloth.engine.storage.PlainQueues;
import org.gearsloth.engine.storage.Rows;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Tally;
import org.jspecify.annotations.Nullable;

/** Reads one database's tasks for people: with their marks, and with their statuses. It takes no locks. */
public final class Listing {
    /**
     * A row of a list.
     *
     * @param row as it was listed, which is where the next page goes on from
     * @param entry null if it has ended since
     */
    public record Item(Row row, @Nullable Entry entry) {}

    private final TaskTransactions books;

    public Listing(TaskTransactions books) {
        this.books = books;
    }

    public List<Item> list(Query query, int limit) {
        return read(store -> items(store, store.list(query, limit)));
    }

    /** See {@link Snapshot#search}. */
    public List<Item> search(Query query, @Nullable String text, @Nullable String group, int limit) {
        return read(store -> items(store, store.search(query, text, group, limit)));
    }

    /** The tasks that have a text as their whole id or key. */
    public List<Entry> named(String text) {
        return read(store -> visible(Stream.concat(
                PlainQueues.of(store).find(List.of(text)).stream(),
                PlainQueues.of(store).findByKeys(List.of(text)).stream())));
    }

    /** Deliveries under way, which may come without their tasks. */
    public List<Entry> sent(int limit) {
        return read(store -> visible(PlainQueues.of(store).sent(Long.MAX_VALUE, null, limit).stream()));
    }

    /** A page of the series, by id. */
    public List<Entry> series(String afterId, int limit) {
        return read(store -> PlainQueues.of(store).series(afterId, limit));
    }

    /** The latest occurrences of a series that may still run, oldest first. */
    public List<Entry> openOccurrences(Entry series) {
        return read(store -> PlainQueues.of(store).find(Occurrences.openIds(series))).stream()
                .filter(entry -> Entries.isOpen(entry, books.now()))
                .sorted(Comparator.comparingLong(entry -> entry.row().firstDue()))
                .toList();
    }

    /** The tasks that have been due since a time, and are not sent. */
    public List<Tally> unsent(long since) {
        return read(store -> store.atOneMoment(() -> Tally.sum(Stream.concat(
                        PlainQueues.of(store).tallyTimeline(Long.MIN_VALUE, since).stream(),
                        store.tally(Query.live().whereParked(true).dueUntil(since)).stream())
                .filter(tally -> tally.state().isLive()))));
    }

    public List<Status.Live> statuses(List<Entry> entries, Workers workers) {
        return read(store -> entries.stream()
                .map(new StatusReader(store, books, workers)::live)
                .toList());
    }

    /** When a task first fell due, however often it has been sent since. */
    public static long fellDue(Entry entry) {
        return Entries.fellDue(entry);
    }

    private <T> T read(Function<Snapshot, T> work) {
        return books.store().read(work);
    }

    private static List<Item> items(Snapshot store, List<Row> rows) {
        Map<String, Entry> entries = visible(PlainQueues.of(store).find(Rows.ids(rows)).stream()).stream()
                .collect(toMap(Entry::id, entry -> entry));
        return rows.stream().map(row -> new Item(row, entries.get(row.id()))).toList();
    }

    private static List<Entry> visible(Stream<Entry> entries) {
        return entries.filter(entry -> !Entries.isHidden(entry)).toList();
    }
}
