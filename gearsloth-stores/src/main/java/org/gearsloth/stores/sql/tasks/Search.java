package org.gearsloth.stores.sql.tasks;

import static java.util.stream.Collectors.joining;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Place;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.stores.sql.Clause;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.gearsloth.stores.sql.tasks.Index.Front;
import org.gearsloth.stores.sql.tasks.Lanes.Span;

/** Answers a {@link Query} from the index. It reads a long lane in order, and stops early. */
final class Search {
    /** Short held lanes are read together, up to this many rows, since a look-up for each would cost more. */
    private static final int SLICE_ROWS = 4000;
    /** How many rows one statement may have to sort for a page. */
    private static final int SORTED_ROWS = 50_000;

    /** One lane or a few short ones, none of whose rows is due before {@code front}. */
    private record Stretch(Clause lanes, long front) {
        static Stretch of(String lane, long front) {
            return new Stretch(Clause.of("lane = ?", lane), front);
        }

        static Stretch of(String lane) {
            return of(lane, Long.MIN_VALUE);
        }

        static Stretch of(Span span) {
            return new Stretch(Clause.of("lane >= ? AND lane < ?", span.from(), span.to()), Long.MIN_VALUE);
        }
    }

    private record Hit(long due, String id) {
        static final Comparator<Hit> ORDER = Comparator.comparingLong(Hit::due).thenComparing(Hit::id);
    }

    private final Sql sql;
    private final Dialect dialect;
    private final Index index;
    private final Query query;
    private final Set<Place> places;
    private final Clause filter;

    Search(Sql sql, Dialect dialect, Query query) {
        this(sql, dialect, query, Set.of(Place.values()));
    }

    Search(Sql sql, Dialect dialect, Query query, Set<Place> places) {
        this.places = places;
        this.sql = sql;
        this.dialect = dialect;
        this.query = query;
        index = new Index(sql, dialect);
        filter = filter(dialect, query);
    }

    /** The first rows, in order. Fewer than {@code limit} means that there are no more, even while runners work. */
    List<Entry> rows(int limit, Function<List<String>, List<Entry>> byIds) {
        return sql.atOneMoment(still -> {
            Map<String, Entry> found = new HashMap<>();
            Set<String> seen = new HashSet<>();
            for (int pass = 1; ; pass++) {
                List<String> ids = hits(limit).stream().map(Hit::id).toList();
                byIds.apply(ids).stream()
                        .filter(entry -> query.matches(entry.row())
                                && places.contains(entry.marks().place()))
                        .forEach(entry -> found.put(entry.id(), entry));
                // Unless all stood still, a row may have moved meanwhile to a lane that had been read.
                if (still || found.size() >= limit || (!seen.addAll(ids) && pass > 1)) {
                    break;
                }
            }
            return found.values().stream()
                    .sorted(Comparator.comparing(Entry::row, Row.BY_DUE))
                    .limit(limit)
                    .toList();
        });
    }

    List<Tally> tally() {
        String select = "SELECT func, state, COUNT(*), MIN(due)";
        return sql.atOneMoment(still -> Tally.sum(Clause.queryAll(
                sql,
                dialect,
                stretches().stream()
                        .flatMap(stretch -> queries(select, stretch, query.latest(), " GROUP BY func, state"))
                        .toList(),
                Search::readTally)
                .stream()));
    }

    static Tally readTally(ResultSet row) throws SQLException {
        return new Tally(Sql.text(row, 1), Layout.state(row.getInt(2)), row.getLong(3), row.getLong(4));
    }

    private List<Hit> hits(int limit) {
        List<Stretch> stretches = stretches();
        stretches.sort(Comparator.comparingLong(Stretch::front));
        if (query.states().stream().anyMatch(State::isLive) && stretches.remove(Stretch.of(Lanes.TIMELINE))) {
            // Likely the longest, and a search for something rare reads less of it once a page is full.
            stretches.add(Stretch.of(Lanes.TIMELINE));
        }
        int most = Math.max(1, Math.min(dialect.queriesPerStatement() / 2, SORTED_ROWS / Math.max(1, limit)));
        List<Hit> hits = new ArrayList<>();
        for (int from = 0, to; from < stretches.size(); from = to) {
            to = Math.min(from + most, Math.max(from + 1, stretches.size() - 1));
            // No row after a full page can be among the first.
            long latest = hits.isEmpty() || hits.size() < limit
                    ? query.latest()
                    : hits.get(limit - 1).due();
            List<Clause> queries = stretches.subList(from, to).stream()
                    .flatMap(stretch -> queries("SELECT due, id", stretch, latest, " ORDER BY due, id"))
                    .map(each -> each.then(" LIMIT ?", limit))
                    .toList();
            hits.addAll(Clause.queryAll(sql, dialect, queries, row -> new Hit(row.getLong(1), Sql.text(row, 2))));
            if (hits.size() >= limit) {
                hits.sort(Hit.ORDER);
                hits.subList(limit, hits.size()).clear();
            }
        }
        return hits;
    }

    private List<Stretch> stretches() {
        boolean live = query.states().stream().anyMatch(State::isLive);
        boolean unparked = !query.parked().orElse(false);
        Optional<String> function = query.function();
        List<Stretch> stretches = new ArrayList<>();
        List<Front> fronts = new ArrayList<>();
        boolean onTimeline = unparked && places.contains(Place.TIMELINE);
        boolean queued = live && query.parked().orElse(true);
        if (onTimeline && live) {
            stretches.add(Stretch.of(Lanes.TIMELINE));
        }
        if (onTimeline && query.states().contains(State.DISABLED)) {
            stretches.add(Stretch.of(Lanes.DISABLED));
        }
        if (onTimeline && query.states().contains(State.STAGED)) {
            stretches.add(Stretch.of(Lanes.STAGED));
        }
        if (unparked && places.contains(Place.SENT) && !query.states().isEmpty()) {
            Lanes.SENT.forEach(span -> function.ifPresentOrElse(
                    name -> stretches.add(Stretch.of(span.from() + name)), () -> fronts.addAll(index.fronts(span))));
        }
        if (queued && places.contains(Place.WAITING)) {
            function.ifPresentOrElse(
                    name -> Lanes.waiting(Set.of(name)).forEach(lane -> stretches.add(Stretch.of(lane))),
                    () -> fronts.addAll(index.fronts(Lanes.WAITING)));
        }
        if (queued && places.contains(Place.HELD)) {
            slice(function.map(Lanes::held).orElse(Lanes.HELD), stretches);
        }
        fronts.forEach(front -> stretches.add(Stretch.of(front.lane(), front.due())));
        return stretches;
    }

    /** Cuts at every so many rows. The lane that a cut falls into may be long, so it stands alone. */
    private void slice(Span held, List<Stretch> stretches) {
        Span rest = held;
        Optional<String> cut = index.at("lane", rest, SLICE_ROWS);
        while (cut.isPresent()) {
            stretches.add(Stretch.of(new Span(rest.from(), cut.get())));
            stretches.add(Stretch.of(cut.get()));
            rest = rest.after(cut.get());
            cut = index.at("lane", rest, SLICE_ROWS);
        }
        stretches.add(Stretch.of(rest));
    }

    /** As one condition, a page among many tasks with the same due time would read all of those before it. */
    private Stream<Clause> queries(String select, Stretch stretch, long latest, String ending) {
        long earliest = query.earliest();
        if (Math.max(earliest, stretch.front()) > latest) {
            return Stream.empty();
        }
        Stream<Clause> times = query.afterId().isEmpty() || stretch.front() > earliest
                ? Stream.of(Clause.of(" AND due >= ? AND due <= ?", earliest, latest))
                : Stream.of(
                        Clause.of(" AND due = ? AND id > ?", earliest, query.afterId()),
                        Clause.of(" AND due > ? AND due <= ?", earliest, latest));
        Clause start =
                Clause.of(select + " FROM " + dialect.tasksByDue() + " WHERE ").then(stretch.lanes());
        return times.map(time -> start.then(time).then(filter).then(ending));
    }

    static Clause filter(Dialect dialect, Query query) {
        // A state that is nonsense counts as scheduled.
        boolean scheduled = query.states().contains(State.SCHEDULED);
        String others = Stream.of(State.values())
                .filter(state -> query.states().contains(state) != scheduled)
                .map(state -> Integer.toString(Layout.code(state)))
                .collect(joining(", "));
        Clause filter =
                Clause.of(others.isEmpty() ? "" : " AND state " + (scheduled ? "NOT IN (" : "IN (") + others + ")");
        if (query.function().isPresent()) {
            filter = filter.then(" AND func = ?", query.function().get());
        }
        if (query.text().isPresent()) {
            String text = query.text().get();
            String any = Stream.of("id", "func", "task_key", "last_error")
                    .map(dialect::contains)
                    .collect(joining(" OR ", " AND (", ")"));
            filter = filter.then(any, text, text, text, text);
        }
        return filter;
    }
}
