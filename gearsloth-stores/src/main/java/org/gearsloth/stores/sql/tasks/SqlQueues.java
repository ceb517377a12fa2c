package org.gearsloth.stores.sql.tasks;

import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Lane;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Queues;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.store.internal.FullQueues;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Locks;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.Index.Front;
import org.gearsloth.stores.sql.tasks.Lanes.Span;
import org.gearsloth.stores.sql.tasks.Lookup.Pointer;
import org.gearsloth.stores.sql.tasks.Rows.Wanted;
import org.jspecify.annotations.Nullable;

/** The queues, as {@link Lanes} of the one index. */
record SqlQueues(Sql sql, Dialect dialect, Rows rows, Writes writes, Lookup lookup, Locks locks, SqlGroups groups)
        implements Queues, FullQueues {
    /** For more functions than this, reading all heads costs less than asking for each. */
    private static final int FEW_FUNCTIONS = 50;

    @Override
    public List<Entry> find(List<String> ids) {
        return rows.find(ids);
    }

    @Override
    public List<Entry> findByKeys(List<String> keys) {
        return rows.findByKeys(keys);
    }

    @Override
    public void insert(List<Entry> entries) {
        if (entries.stream().anyMatch(entry -> entry.row().key() != null)) {
            locks.lockKeys();
        }
        writes.insert(entries);
        lookup.written(entries);
    }

    @Override
    public void update(List<Entry> entries) {
        writes.update(entries, true);
        lookup.written(entries);
    }

    @Override
    public List<Entry> lockTimeline(long from, long until, Set<Lane> passOver, int limit) {
        Wanted wanted = Wanted.of(Lanes.TIMELINE, stretch(from, until, passOver), limit);
        return passOver.isEmpty() && !dialect.locksDeletedRows() ? rows.lockAsRead(wanted) : rows.lock(List.of(wanted));
    }

    @Override
    public List<Entry> timeline(long from, long until, Set<Lane> passOver, int limit) {
        return rows.peek(Wanted.of(Lanes.TIMELINE, stretch(from, until, passOver), limit));
    }

    @Override
    public List<Entry> lockWaiting(String function, Priority priority, long until, int limit) {
        return rows.lock(
                List.of(Wanted.of(Lanes.waiting(function, priority), Clause.of(" AND due <= ?", until), limit)));
    }

    @Override
    public List<Entry> lockHeld(String function, Map<String, Integer> limits) {
        List<Wanted> wanted = new ArrayList<>();
        limits.forEach((group, limit) -> {
            if (limit > 0) {
                wanted.add(Wanted.of(Lanes.held(function, group), Clause.of(""), limit));
            }
        });
        return rows.lock(wanted);
    }

    @Override
    public List<Entry> lockExpired(long now, int limit) {
        return new Expiry(rows, lookup, this).lock(now, limit);
    }

    @Override
    public OptionalLong nextExpiry() {
        return lookup.after(Lookup.start(Lookup.EXPIRY), Long.MAX_VALUE, 1).stream()
                .mapToLong(Pointer::at)
                .findFirst();
    }

    @Override
    public List<Head> heads() {
        return heads(index().fronts(Lanes.WAITING));
    }

    @Override
    public List<Head> heads(Set<String> functions) {
        if (functions.size() > FEW_FUNCTIONS) {
            return heads().stream()
                    .filter(head -> functions.contains(head.function()))
                    .toList();
        }
        return heads(index().fronts(Lanes.waiting(functions)));
    }

    @Override
    public Overview overview(Set<String> functions, long from) {
        record Found(String name, long due, boolean paused) {}
        String columns = "lane, due, 0";
        List<Clause> queries = new ArrayList<>();
        queries.add(index().next(columns, from));
        boolean few = functions.size() <= FEW_FUNCTIONS;
        Lanes.waiting(few ? functions : Set.of()).forEach(lane -> queries.add(index().first(columns, lane)));
        queries.add(Clause.of("SELECT func, 0, 1 FROM " + dialect.paused()));

        long nextDue = Long.MAX_VALUE;
        Set<String> paused = new HashSet<>();
        List<Front> fronts = new ArrayList<>();
        for (Found found : Clause.queryAll(
                sql, dialect, queries, row -> new Found(Sql.text(row, 1), row.getLong(2), row.getInt(3) == 1))) {
            if (found.paused) {
                paused.add(found.name);
            } else if (found.name.equals(Lanes.TIMELINE)) {
                nextDue = found.due;
            } else {
                fronts.add(new Front(found.name, found.due));
            }
        }
        return new Overview(nextDue, paused, few ? heads(fronts) : heads(functions));
    }

    @Override
    public Set<Lane> occupied(Set<Lane> lanes) {
        Map<String, Lane> byName = lanes.stream().collect(toMap(SqlQueues::name, lane -> lane));
        return index().fronts(byName.keySet()).stream()
                .map(front -> byName.get(front.lane()))
                .collect(toSet());
    }

    @Override
    public List<Lane> heldLanes(@Nullable Lane after, int limit) {
        List<Lane> page = new ArrayList<>();
        Span rest = after == null ? Lanes.HELD : Lanes.HELD.after(name(after));
        // A lane may be emptied between the two queries, and a short page would pass for the last.
        for (boolean more = true; more && page.size() < limit; ) {
            List<String> names = index().fronts(rest, limit - page.size()).stream()
                    .map(Front::lane)
                    .toList();
            more = names.size() == limit - page.size();
            rest = more ? rest.after(names.get(names.size() - 1)) : rest;
            index()
                    .first(
                            "lane, func, priority, task_group",
                            names,
                            row -> Map.entry(
                                    Sql.text(row, 1),
                                    new Lane(Sql.text(row, 2), Layout.priority(row.getInt(3)), Sql.text(row, 4))))
                    .stream()
                    .sorted(Map.Entry.comparingByKey())
                    .forEach(lane -> page.add(lane.getValue()));
        }
        return page;
    }

    @Override
    public Map<String, Integer> countSent(String function) {
        return sql
                .query(
                        "SELECT task_group, COUNT(*) FROM " + dialect.tasksByDue()
                                + " WHERE lane IN (?, ?) GROUP BY task_group",
                        row -> Map.entry(Sql.text(row, 1), row.getInt(2)),
                        Lanes.LEASED.from() + function,
                        Lanes.WATCHED.from() + function)
                .stream()
                .collect(toMap(Map.Entry::getKey, Map.Entry::getValue, Integer::sum));
    }

    @Override
    public List<Entry> sent(long until, @Nullable Entry after, int limit) {
        return sent(Lanes.SENT, until, after, limit);
    }

    @Override
    public List<Entry> watched(@Nullable Entry after, int limit) {
        return sent(List.of(Lanes.WATCHED), Long.MAX_VALUE, after, limit);
    }

    @Override
    public List<Entry> unwatched(long until, int limit) {
        List<Entry> page = new ArrayList<>();
        Stream.of(Lanes.LEASED, Lanes.WORKFLOWS)
                .flatMap(span -> index().fronts(span).stream())
                .filter(front -> front.due() <= until)
                .sorted(Comparator.comparingLong(Front::due))
                .takeWhile(front -> page.size() < limit)
                .forEach(front -> page.addAll(
                        rows.peek(Wanted.of(front.lane(), Clause.of(" AND due <= ?", until), limit - page.size()))));
        return page;
    }

    @Override
    public List<Entry> list(Query query, Set<Place> places, int limit) {
        Supplier<List<Entry>> search =
                () -> new Search(sql, dialect, query, places).rows(limit, ids -> Rows.entries(rows.byIds(ids, "")));
        // These may read any number of rows before they have found their own.
        boolean passesOverRows = query.function().isPresent()
                || query.text().isPresent()
                || query.states().contains(State.SCHEDULED) != query.states().contains(State.RUNNING);
        return passesOverRows ? sql.patiently(search) : search.get();
    }

    @Override
    public List<Tally> tally(Query query, Set<Place> places) {
        return sql.patiently(new Search(sql, dialect, query, places)::tally);
    }

    /** Goes on in the lane of the last row, then in the lanes after it. */
    private List<Entry> sent(List<Span> spans, long until, @Nullable Entry after, int limit) {
        Clause inTime = Clause.of(" AND due <= ?", until);
        String lane = after == null ? "" : Lanes.of(after);
        List<IntFunction<Wanted>> parts = new ArrayList<>();
        if (after != null) {
            long due = after.row().progress().due();
            parts.add(count -> Wanted.of(lane, inTime.then(" AND due = ? AND id > ?", due, after.id()), count));
            parts.add(count -> Wanted.of(lane, inTime.then(" AND due > ?", due), count));
        }
        spans.stream()
                .filter(span -> lane.compareTo(span.to()) < 0)
                .forEach(span -> parts.add(
                        count -> Wanted.of(lane.startsWith(span.from()) ? span.after(lane) : span, inTime, count)));
        List<Entry> page = new ArrayList<>();
        for (int i = 0; i < parts.size() && page.size() < limit; i++) {
            page.addAll(rows.peek(parts.get(i).apply(limit - page.size())));
        }
        return page;
    }

    @Override
    public List<Tally> tallyTimeline(long from, long until) {
        return tally(Query.all().dueFrom(from).dueUntil(until), Set.of(Place.TIMELINE));
    }

    @Override
    public List<Tally> tallySent() {
        return tally(Query.all(), Set.of(Place.SENT));
    }

    @Override
    public List<Entry> series(String afterId, int limit) {
        List<Entry> page = new ArrayList<>();
        Pointer last = new Pointer(Lookup.SERIES, 0, afterId);
        while (page.size() < limit) {
            int missing = limit - page.size();
            List<Pointer> pointers = lookup.after(last, 0, missing);
            Rows.entries(rows.byIds(pointers.stream().map(Pointer::id).toList(), "")).stream()
                    .filter(entry -> entry.marks().series())
                    .sorted(Comparator.comparing(Entry::id))
                    .forEach(page::add);
            if (pointers.size() < missing) {
                break;
            }
            last = pointers.get(missing - 1);
        }
        return page;
    }

    private Index index() {
        return new Index(sql, dialect);
    }

    private static Clause stretch(long from, long until, Set<Lane> passOver) {
        Clause condition = Clause.of(" AND due >= ? AND due <= ?", from, until);
        // Those with a group come last, so that the statement has few shapes.
        for (Lane lane : passOver.stream()
                .sorted(Comparator.comparing(each -> each.group() != null))
                .toList()) {
            condition =
                    condition.then(" AND (func <> ? OR priority <> ?", lane.function(), Layout.code(lane.priority()));
            condition = lane.group() == null
                    ? condition.then(")")
                    : condition.then(" OR task_group IS NULL OR task_group <> ?)", lane.group());
        }
        return condition;
    }

    static List<Head> heads(List<Front> fronts) {
        return fronts.stream()
                .map(front -> new Head(Lanes.function(front.lane()), Lanes.priority(front.lane()), front.due()))
                .toList();
    }

    private static String name(Lane lane) {
        return lane.group() == null
                ? Lanes.waiting(lane.function(), lane.priority())
                : Lanes.held(lane.function(), lane.group(), lane.priority());
    }
}
