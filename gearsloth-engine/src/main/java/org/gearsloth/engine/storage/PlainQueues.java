package org.gearsloth.engine.storage;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Marks;
import org.gearsloth.store.Place;
import org.gearsloth.store.Progress;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.store.Transaction;
import org.gearsloth.store.internal.Notes;
import org.gearsloth.store.internal.Notes.Note;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/**
 * Queues on a store that has only rows, so that the same rules serve every adapter. A row's marks are kept in front of
 * its last error, and a delivery under way is filed at the end of time. There is one priority and no group, and a
 * task's expiry is noticed when its turn comes.
 */
public record PlainQueues(Snapshot store) implements Queues {
    /** Around the place, whether it is a series, the due time and the notes. */
    private static final char FENCE = '\u0001';

    @Override
    public List<Entry> find(List<String> ids) {
        return decode(store.find(ids));
    }

    @Override
    public List<Entry> findByKeys(List<String> keys) {
        return decode(store.findByKeys(keys));
    }

    @Override
    public void insert(List<Entry> entries) {
        ((Transaction) store).insert(entries.stream().map(PlainQueues::encode).toList());
    }

    @Override
    public void update(List<Entry> entries) {
        ((Transaction) store).update(entries.stream().map(PlainQueues::encode).toList());
    }

    @Override
    public List<Entry> lockTimeline(long from, long until, Set<Lane> passOver, int limit) {
        return passOver.isEmpty()
                ? decode(((Transaction) store).lockDue(null, Math.min(until, Dates.MAX_MILLIS - 1), limit))
                : List.of();
    }

    /** Only a function with limits asks, and such a store keeps none. */
    @Override
    public List<Entry> timeline(long from, long until, Set<Lane> passOver, int limit) {
        throw new UnsupportedOperationException("A store without queues has no limits to keep");
    }

    @Override
    public List<Entry> lockWaiting(String function, Priority priority, long until, int limit) {
        return priority == Priority.NORMAL ? decode(((Transaction) store).lockDue(function, until, limit)) : List.of();
    }

    @Override
    public List<Entry> lockHeld(String function, Map<String, Integer> limits) {
        return List.of();
    }

    @Override
    public List<Entry> lockExpired(long now, int limit) {
        return List.of();
    }

    @Override
    public OptionalLong nextExpiry() {
        return OptionalLong.empty();
    }

    @Override
    public List<Head> heads() {
        return heads(Set.copyOf(store.parkedFunctions()));
    }

    @Override
    public List<Head> heads(Set<String> functions) {
        return functions.stream()
                .flatMap(
                        function -> store.list(Query.live().ofFunction(function).whereParked(true), 1).stream())
                .map(row ->
                        new Head(row.function(), Priority.NORMAL, row.progress().due()))
                .toList();
    }

    @Override
    public Set<Lane> occupied(Set<Lane> lanes) {
        return Set.of();
    }

    @Override
    public List<Lane> heldLanes(@Nullable Lane after, int limit) {
        return List.of();
    }

    @Override
    public Map<String, Integer> countSent(String function) {
        throw new IllegalStateException("Only a limit counts deliveries, and this store takes none");
    }

    @Override
    public List<Entry> sent(long until, @Nullable Entry after, int limit) {
        return scan(
                Query.all().inStates(State.values()).after(Dates.MAX_MILLIS, after == null ? "" : after.id()),
                entry -> entry.marks().place() == Place.SENT
                        && entry.row().progress().due() <= until,
                limit);
    }

    @Override
    public List<Tally> tallyTimeline(long from, long until) {
        Query timeline = Query.all().whereParked(false).dueFrom(from).dueUntil(until);
        Query sentBefore =
                timeline.inStates(State.RUNNING, State.DISABLED).dueUntil(Math.min(until, Dates.MAX_MILLIS - 1));
        return Tally.sum(Stream.of(timeline.inStates(State.SCHEDULED), sentBefore)
                .flatMap(query -> store.tally(query).stream()));
    }

    @Override
    public List<Tally> tallySent() {
        return store.tally(Query.all().inStates(State.RUNNING, State.DISABLED).dueFrom(Dates.MAX_MILLIS));
    }

    @Override
    public List<Entry> series(String afterId, int limit) {
        Query scheduled = Query.all().inStates(State.SCHEDULED).containing(FENCE + Place.TIMELINE.name() + " true ");
        return scan(scheduled, entry -> entry.id().compareTo(afterId) > 0, Integer.MAX_VALUE).stream()
                .sorted(Comparator.comparing(Entry::id))
                .limit(limit)
                .toList();
    }

    private List<Entry> scan(Query query, Predicate<Entry> wanted, int limit) {
        List<Entry> found = new ArrayList<>();
        for (Query rest = query; found.size() < limit; ) {
            List<Row> rows = store.list(rest, TaskTable.BATCH_ROWS);
            decode(rows).stream()
                    .filter(wanted)
                    .limit((long) limit - found.size())
                    .forEach(found::add);
            if (rows.size() < TaskTable.BATCH_ROWS) {
                break;
            }
            Row last = rows.get(rows.size() - 1);
            rest = query.after(last.progress().due(), last.id());
        }
        return found;
    }

    private static Row encode(Entry entry) {
        Marks marks = entry.marks();
        Progress progress = entry.row().progress();
        boolean sent = marks.place() == Place.SENT;
        String notes =
                Notes.of(marks.notes()).without(Note.ERRORS, Note.SERIES_KEY).text();
        if (!sent && notes.isEmpty() && !marks.series()) {
            return entry.row();
        }
        return entry.row()
                .with(progress.withDue(sent ? Dates.MAX_MILLIS : progress.due())
                        .withLastError(FENCE
                                + marks.place().name()
                                + ' '
                                + marks.series()
                                + ' '
                                + progress.due()
                                + ' '
                                + notes
                                + FENCE
                                + requireNonNullElse(progress.lastError(), "")));
    }

    private static List<Entry> decode(List<Row> rows) {
        return rows.stream().map(PlainQueues::decode).toList();
    }

    private static Entry decode(Row row) {
        Progress progress = row.progress();
        String text = requireNonNullElse(progress.lastError(), "");
        int end = text.indexOf(FENCE) == 0 ? text.indexOf(FENCE, 1) : -1;
        String[] parts = end < 0 ? new String[0] : text.substring(1, end).split(" ", 4);
        if (parts.length < 4 || !parts[2].matches("-?\\d{1,18}")) {
            return new Entry(row, Marks.of(row));
        }
        boolean sent = parts[0].equals(Place.SENT.name()) && progress.due() == Dates.MAX_MILLIS;
        return new Entry(
                row.with(progress.withDue(sent ? Long.parseLong(parts[2]) : progress.due())
                        .withLastError(end + 1 == text.length() ? null : text.substring(end + 1))),
                new Marks(
                        sent ? Place.SENT : Marks.of(row).place(),
                        Priority.NORMAL,
                        null,
                        0,
                        Boolean.parseBoolean(parts[1]),
                        parts[3]));
    }
}
