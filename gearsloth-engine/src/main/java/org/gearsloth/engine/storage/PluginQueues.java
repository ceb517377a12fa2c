package org.gearsloth.engine.storage;

import static java.util.stream.Collectors.toMap;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.Tally;
import org.gearsloth.store.internal.FullQueues;
import org.gearsloth.store.internal.GroupQueues;
import org.gearsloth.store.internal.Notes;
import org.jspecify.annotations.Nullable;

/** Works out from the released SPI what the built-in stores answer from their indexes. */
record PluginQueues(Snapshot store, Queues queues) implements FullQueues {
    @Override
    public Overview overview(Set<String> functions, long from) {
        long nextDue = store.nextDue(from).orElse(Long.MAX_VALUE);
        return functions.isEmpty()
                ? new Overview(nextDue, Set.of(), List.of())
                : new Overview(nextDue, store.paused(), queues.heads(functions));
    }

    @Override
    public List<Entry> watched(@Nullable Entry after, int limit) {
        return queues.sent(Long.MAX_VALUE, after, limit);
    }

    @Override
    public List<Entry> unwatched(long until, int limit) {
        return sent(until, entry -> !Notes.of(entry.marks().notes()).has(Notes.Note.TOKEN), limit);
    }

    @Override
    public List<Entry> list(Query query, Set<Place> places, int limit) {
        if (places.equals(Set.of(Place.SENT))) {
            // A plain store files these rows at the end of time, so its own order is of no use.
            return sent(query.latest(), entry -> query.matches(entry.row()), limit);
        }
        List<Entry> found = new ArrayList<>();
        visit(query, places, entry -> found.add(entry) && found.size() < limit);
        return found;
    }

    @Override
    public List<Tally> tally(Query query, Set<Place> places) {
        boolean parked = places.contains(Place.WAITING) || places.contains(Place.HELD);
        Stream<Tally> tallies = Stream.of(
                        parked ? store.tally(query.whereParked(true)) : List.<Tally>of(),
                        places.contains(Place.TIMELINE)
                                ? queues.tallyTimeline(query.earliest(), query.latest())
                                : List.<Tally>of(),
                        places.contains(Place.SENT) ? queues.tallySent() : List.<Tally>of())
                .flatMap(List::stream);
        return Tally.sum(tallies.filter(tally -> query.states().contains(tally.state())
                && query.function().map(tally.function()::equals).orElse(true)));
    }

    @Override
    public GroupQueues groups() {
        return new PluginGroups(queues);
    }

    /** Reads all sent rows that are due by a time, and keeps the first of those that are wanted. */
    private List<Entry> sent(long until, Predicate<Entry> wanted, int limit) {
        NavigableSet<Entry> first = new TreeSet<>(Comparator.comparing(Entry::row, Row.BY_DUE));
        for (Entry last = null; ; ) {
            List<Entry> page = queues.sent(until, last, TaskTable.BATCH_ROWS);
            page.stream().filter(wanted).forEach(first::add);
            while (first.size() > limit) {
                first.pollLast();
            }
            if (page.size() < TaskTable.BATCH_ROWS) {
                return List.copyOf(first);
            }
            last = page.get(page.size() - 1);
        }
    }

    /** Gives the visitor each row as the store lists it, with its marks, for as long as the visitor returns true. */
    private void visit(Query query, Set<Place> places, Predicate<Entry> visitor) {
        for (Query rest = query; ; ) {
            List<Row> rows = store.list(rest, TaskTable.BATCH_ROWS);
            Map<String, Entry> entries =
                    queues.find(rows.stream().map(Row::id).toList()).stream().collect(toMap(Entry::id, entry -> entry));
            for (Row row : rows) {
                Entry entry = entries.get(row.id());
                if (entry != null && places.contains(entry.marks().place()) && !visitor.test(entry)) {
                    return;
                }
            }
            if (rows.size() < TaskTable.BATCH_ROWS) {
                return;
            }
            Row last = rows.get(rows.size() - 1);
            rest = query.after(last.progress().due(), last.id());
        }
    }
}
