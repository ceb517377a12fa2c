package org.gearsloth.store;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Picks rows. It is immutable: each method that narrows it returns a copy. */
public final class Query {
    private Set<State> states = Set.of(State.SCHEDULED, State.RUNNING, State.DISABLED);
    private @Nullable String function;
    private @Nullable Boolean parked;
    private @Nullable String text;
    private long dueFrom = Long.MIN_VALUE;
    private String afterId = "";
    private long dueUntil = Long.MAX_VALUE;

    private Query() {}

    /** {@return a query for every row that is not staged} */
    public static Query all() {
        return new Query();
    }

    /** {@return a query for the rows that are sent when they fall due} */
    public static Query live() {
        return all().inStates(State.SCHEDULED, State.RUNNING);
    }

    /**
     * {@return a copy for rows in some states}
     *
     * @param values the states
     */
    public Query inStates(State... values) {
        return copy(query -> query.states = Set.copyOf(List.of(values)));
    }

    /**
     * {@return a copy for one function's rows}
     *
     * @param name the function
     */
    public Query ofFunction(String name) {
        return copy(query -> query.function = name);
    }

    /**
     * {@return a copy for the rows that are set aside, or for the others}
     *
     * @param value which of the two
     */
    public Query whereParked(boolean value) {
        return copy(query -> query.parked = value);
    }

    /**
     * {@return a copy for rows with some text in their id, function, key or last error}
     *
     * @param value the text
     */
    public Query containing(String value) {
        return copy(query -> query.text = value);
    }

    /**
     * {@return a copy for rows that are due at a time or later}
     *
     * @param millis the time
     */
    public Query dueFrom(long millis) {
        return after(millis, "");
    }

    /**
     * {@return a copy for rows that are due at a time or earlier}
     *
     * @param millis the time
     */
    public Query dueUntil(long millis) {
        return copy(query -> query.dueUntil = millis);
    }

    /**
     * {@return a copy for the rows that follow one in a list}
     *
     * @param due that row's due time
     * @param id its id
     */
    public Query after(long due, String id) {
        return copy(query -> {
            query.dueFrom = due;
            query.afterId = id;
        });
    }

    /** {@return the states that rows must be in} */
    public Set<State> states() {
        return states;
    }

    /** {@return the function that rows must have} */
    public Optional<String> function() {
        return Optional.ofNullable(function);
    }

    /** {@return whether rows must be set aside, or must not be} */
    public Optional<Boolean> parked() {
        return Optional.ofNullable(parked);
    }

    /** {@return the text that rows must have in their id, function, key or last error} */
    public Optional<String> text() {
        return Optional.ofNullable(text);
    }

    /** {@return the earliest due time} */
    public long earliest() {
        return dueFrom;
    }

    /** {@return the id that rows due at exactly the earliest time must come after} */
    public String afterId() {
        return afterId;
    }

    /** {@return the latest due time} */
    public long latest() {
        return dueUntil;
    }

    /**
     * {@return whether this query picks a row}
     *
     * @param row the row
     */
    public boolean matches(Row row) {
        Progress progress = row.progress();
        String wanted = text;
        return states.contains(progress.state())
                && (function == null || function.equals(row.function()))
                && (parked == null || parked == progress.parked())
                && (progress.due() > dueFrom
                        || (progress.due() == dueFrom && row.id().compareTo(afterId) > 0))
                && progress.due() <= dueUntil
                && (wanted == null
                        || Stream.of(row.id(), row.function(), row.key(), progress.lastError())
                                .anyMatch(field -> field != null && field.contains(wanted)));
    }

    @Override
    public String toString() {
        return "Query[states=" + states + ", function=" + function + ", parked=" + parked + ", text=" + text
                + ", after=" + dueFrom + "/" + afterId + ", until=" + dueUntil + "]";
    }

    private Query copy(Consumer<Query> change) {
        Query copy = new Query();
        copy.states = states;
        copy.function = function;
        copy.parked = parked;
        copy.text = text;
        copy.dueFrom = dueFrom;
        copy.afterId = afterId;
        copy.dueUntil = dueUntil;
        change.accept(copy);
        return copy;
    }
}
