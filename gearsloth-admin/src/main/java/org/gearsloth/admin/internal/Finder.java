package org.gearsloth.admin.internal;

import static java.util.stream.Collectors.toSet;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.Listing.Item;
import org.gearsloth.store.Entry;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;
import org.gearsloth.store.Tally;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/**
 * Finds the tasks that a filter picks in one database, by due time. The index knows states and times, and a phase
 * follows from those nearly always, so few rows are read in vain. Deliveries under way are the exception, since their
 * due time says nothing of them; they are few, and are read apart.
 */
final class Finder {
    private static final int MAX_SENT = 20_000;

    /** So many rows are read in order for a text or a group. If that is too few, it is rare and the store scans. */
    private static final int TRIAL_ROWS = 1000;

    private static final Map<State, List<Phase>> WHEN_DUE = Map.of(
            State.SCHEDULED, List.of(Phase.WAITING),
            State.RUNNING, List.of(Phase.WAITING),
            State.DISABLED, List.of(Phase.FAILED));
    private static final Map<State, List<Phase>> WHEN_AHEAD = Map.of(
            State.SCHEDULED, List.of(Phase.SCHEDULED),
            State.RUNNING, List.of(Phase.RUNNING, Phase.RETRYING),
            State.DISABLED, List.of(Phase.RUNNING, Phase.FAILED));

    /** An occurrence that waits for the one before it is filed at the end of time. */
    private static final Map<State, List<Phase>> WHEN_LAST = Map.of(
            State.SCHEDULED, List.of(Phase.SCHEDULED, Phase.WAITING),
            State.RUNNING, List.of(Phase.RUNNING, Phase.RETRYING),
            State.DISABLED, List.of(Phase.RUNNING, Phase.FAILED));

    record Hit(Page.Cursor place, Entry entry) {
        static final Comparator<Hit> ORDER = Comparator.comparing(Hit::place);
    }

    /**
     * All the hits up to a place.
     *
     * @param reached null at the end
     */
    record Batch(List<Hit> hits, Page.@Nullable Cursor reached) {}

    private final StoreLedger store;
    private final Listing listing;
    private final Filter filter;
    private final long now;

    /** Hits that the queries might miss. */
    private final List<Hit> apart;

    private final List<Entry> sent;

    Finder(StoreLedger store, Filter filter, long now) {
        this.store = store;
        this.filter = filter;
        this.now = now;
        listing = store.listing();
        String key = filter.key();
        sent = key == null ? listing.sent(MAX_SENT) : List.of();
        apart = (key == null ? sent : listing.named(key))
                .stream()
                        .filter(entry -> filter.matches(entry, now))
                        .map(entry -> new Hit(Page.Cursor.of(entry.row()), entry))
                        .toList();
    }

    /** Reads about {@code rows} rows after a place. Fewer of them may be hits. */
    Batch next(Page.Cursor after, int rows) {
        Set<String> known = apartIds();
        List<Hit> hits = new ArrayList<>();
        Page.Cursor reached = null;
        for (Query query : queries()) {
            Query rest = after.due() < query.earliest() ? query : query.after(after.due(), after.id());
            if (reached == null && rest.earliest() <= rest.latest()) {
                Batch part = read(rest, rows);
                part.hits.stream()
                        .filter(hit -> !known.contains(hit.entry.id()))
                        .forEach(hits::add);
                reached = part.reached;
            }
        }
        Page.Cursor end = reached;
        apart.stream()
                .filter(hit -> hit.place.compareTo(after) > 0 && (end == null || hit.place.compareTo(end) <= 0))
                .forEach(hits::add);
        hits.sort(Hit.ORDER);
        return new Batch(hits, reached);
    }

    /** From the index, as far as that can tell. */
    long count() {
        Set<String> known = apartIds();
        long count = apart.size();
        for (Query query : queries()) {
            for (State state : query.states()) {
                Query part = query.inStates(state);
                if (!filter.readsRows() && isCertain(part, state)) {
                    count += store.tally(part).stream().mapToLong(Tally::count).sum()
                            - sent.stream()
                                    .filter(entry -> part.matches(entry.row()))
                                    .count();
                    continue;
                }
                for (Query rest = part; rest != null; ) {
                    Batch batch = read(rest, TRIAL_ROWS);
                    count += batch.hits.stream()
                            .filter(hit -> !known.contains(hit.entry.id()))
                            .count();
                    rest = batch.reached == null ? null : part.after(batch.reached.due(), batch.reached.id());
                }
            }
        }
        return Math.max(0, count);
    }

    private boolean isCertain(Query query, State state) {
        return query.latest() <= now || (state == State.SCHEDULED && query.earliest() < Dates.MAX_MILLIS);
    }

    private Batch read(Query query, int rows) {
        if (!filter.readsRows()) {
            return batch(listing.list(query, rows), rows);
        }
        Batch trial = batch(listing.list(query, TRIAL_ROWS), TRIAL_ROWS);
        return trial.reached == null || trial.hits.size() >= Math.min(rows, TRIAL_ROWS / 20)
                ? trial
                : batch(listing.search(query, filter.text(), filter.group(), rows), rows);
    }

    private Batch batch(List<Item> items, int asked) {
        List<Hit> hits = new ArrayList<>();
        for (Item item : items) {
            Entry entry = item.entry();
            if (entry != null && filter.matches(entry, now)) {
                hits.add(new Hit(Page.Cursor.of(item.row()), entry));
            }
        }
        return new Batch(
                hits,
                items.size() < asked
                        ? null
                        : Page.Cursor.of(items.get(asked - 1).row()));
    }

    /** In order, and no two overlap. */
    private List<Query> queries() {
        if (filter.key() != null) {
            return List.of();
        }
        long from = filter.from();
        long until = filter.until();
        return Stream.of(
                        query(WHEN_DUE, from, Math.min(until, now)),
                        query(WHEN_AHEAD, Math.max(from, now + 1), Math.min(until, Dates.MAX_MILLIS - 1)),
                        query(WHEN_LAST, Dates.MAX_MILLIS, Long.MAX_VALUE))
                .filter(Objects::nonNull)
                .toList();
    }

    private @Nullable Query query(Map<State, List<Phase>> phases, long from, long until) {
        State[] states = phases.entrySet().stream()
                .filter(each -> each.getValue().stream().anyMatch(phase -> filter.admits(each.getKey(), phase)))
                .map(Map.Entry::getKey)
                .toArray(State[]::new);
        Query query = Query.all().inStates(states).dueFrom(from).dueUntil(until);
        String function = filter.function();
        return states.length == 0 || from > until ? null : function == null ? query : query.ofFunction(function);
    }

    private Set<String> apartIds() {
        return apart.stream().map(hit -> hit.entry.id()).collect(toSet());
    }
}
