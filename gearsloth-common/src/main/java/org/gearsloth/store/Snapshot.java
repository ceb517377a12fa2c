package org.gearsloth.store;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads a store, within the work that it was given to. Others may commit between two of its calls. The default methods
 * are correct but can read every row, so a store for many tasks overrides them.
 */
public interface Snapshot {
    /**
     * {@return the rows with these ids, in any order} In a transaction, they are locked until its end.
     *
     * @param ids distinct ids, of which some may be unknown
     */
    List<Row> find(List<String> ids);

    /**
     * {@return the rows with these keys, in any order} In a transaction, they are locked until its end.
     *
     * @param keys distinct keys, of which some may be unknown
     */
    List<Row> findByKeys(List<String> keys);

    /**
     * {@return the first rows that a query picks, in the order of {@link Row#BY_DUE}} They are not locked.
     *
     * @param query which rows
     * @param limit how many at most
     */
    List<Row> list(Query query, int limit);

    /**
     * {@return the same as {@link #list}, less any of the rows that lack a text or a group} It is for what is rare: a
     * store may read all its rows once, in whichever order is quickest, and the caller checks those that it gets.
     *
     * @param query which rows
     * @param text what their id, function, key or last error contains, whatever the case of ASCII letters; or null
     * @param group their {@linkplain Marks#group group}, or null for any
     * @param limit how many at most
     */
    default List<Row> search(Query query, @Nullable String text, @Nullable String group, int limit) {
        return list(query, limit);
    }

    /**
     * {@return what some calls give, with no commit of others between them} Counts rest on it: where a store cannot do
     * this, a task that moves meanwhile may be counted twice, or not at all.
     *
     * @param <T> what they give
     * @param calls only read this snapshot
     */
    default <T> T atOneMoment(Supplier<T> calls) {
        return calls.get();
    }

    /** {@return the functions that are paused} */
    Set<String> paused();

    /**
     * {@return a row's task, even if the row came without it; empty if it came without and is gone now}
     *
     * @param row a row from this store
     */
    default Optional<byte[]> task(Row row) {
        return Optional.ofNullable(row.task());
    }

    /**
     * {@return the ids that start with some text, in any order and of rows in any state} Of very many, a store
     * may return only some, but it returns none only if there are none.
     *
     * @param prefix the text
     */
    default List<String> idsStartingWith(String prefix) {
        return list(Query.all().inStates(State.values()), Integer.MAX_VALUE).stream()
                .map(Row::id)
                .filter(id -> id.startsWith(prefix))
                .toList();
    }

    /**
     * {@return a page of the ids of rows in any state, in order} Unlike pages by due time, these miss no row that
     * changes meanwhile.
     *
     * @param after the last id of the page before, or the empty text for the first page
     * @param limit how many at most
     */
    default List<String> idsAfter(String after, int limit) {
        return list(Query.all().inStates(State.values()), Integer.MAX_VALUE).stream()
                .map(Row::id)
                .filter(id -> id.compareTo(after) > 0)
                .sorted()
                .limit(limit)
                .toList();
    }

    /**
     * {@return the earliest due time of a live row that is not parked}
     *
     * @param from earlier times are passed over
     */
    default OptionalLong nextDue(long from) {
        return list(Query.live().whereParked(false).dueFrom(from), 1).stream()
                .mapToLong(row -> row.progress().due())
                .findFirst();
    }

    /** {@return the functions that have parked rows} */
    default List<String> parkedFunctions() {
        return tally(Query.live().whereParked(true)).stream()
                .map(Tally::function)
                .distinct()
                .toList();
    }

    /**
     * {@return the rows that a query picks, counted by function and state}
     *
     * @param query which rows
     */
    default List<Tally> tally(Query query) {
        return Tally.sum(list(query, Integer.MAX_VALUE).stream()
                .map(row -> new Tally(
                        row.function(),
                        row.progress().state(),
                        1,
                        row.progress().due())));
    }

    /** {@return whether {@link Transaction#takeInbox} may find something} A store need not have an inbox. */
    default boolean hasInboxRows() {
        return false;
    }

    /**
     * {@return the id that a task of Gearsloth 0.3 got when this store was upgraded}
     *
     * @param number the task's old id
     */
    default Optional<String> upgradedId(long number) {
        return Optional.empty();
    }

    /** {@return the store's queues} Without them, a backlog keeps its order but not its priorities. */
    default Optional<Queues> queues() {
        return Optional.empty();
    }

    /** {@return the store's history} Without it, a task that ends leaves no record. */
    default Optional<History> history() {
        return Optional.empty();
    }

    /** {@return the store's policies} Without them, or without queues, a policy is refused. */
    default Optional<Policies> policies() {
        return Optional.empty();
    }
}
