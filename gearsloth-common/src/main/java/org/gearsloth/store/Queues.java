package org.gearsloth.store;

import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import org.gearsloth.gearman.Priority;
import org.jspecify.annotations.Nullable;

/**
 * An optional capability: rows with {@link Marks}, filed so that each question here costs about as much as its answer
 * is long. They are the same rows that {@link Snapshot} and {@link Transaction} find, list, count and delete, in
 * whichever place, but {@link Snapshot#nextDue} and {@link Transaction#lockDue} see only the timeline and the waiting
 * rows of normal priority, which is also where {@link Transaction#update} files a row. Methods that lock or write are called only in a transaction. Those named {@code lock} pass over
 * rows that others have locked. Lists are in the order of {@link Row#BY_DUE} unless they say otherwise.
 */
public interface Queues {
    /**
     * The front of a function's queue for one priority.
     *
     * @param function the function
     * @param priority the priority
     * @param due the earliest due time of its {@link Place#WAITING} rows
     */
    record Head(String function, Priority priority, long due) {}

    /**
     * {@return the same as {@link Snapshot#find}, with marks}
     *
     * @param ids distinct ids, of which some may be unknown
     */
    List<Entry> find(List<String> ids);

    /**
     * {@return the same as {@link Snapshot#findByKeys}, with marks}
     *
     * @param keys distinct keys, of which some may be unknown
     */
    List<Entry> findByKeys(List<String> keys);

    /**
     * Does what {@link Transaction#insert} does, with marks.
     *
     * @param entries each with its task
     */
    void insert(List<Entry> entries);

    /**
     * Writes progress and marks.
     *
     * @param entries rows that this transaction has locked, with or without their tasks
     */
    void update(List<Entry> entries);

    /**
     * {@return the first live rows of the {@link Place#TIMELINE} that are due in a span of time}
     *
     * @param from the earliest due time
     * @param until the latest due time
     * @param passOver a few lanes whose rows are neither returned nor locked, of which one without a group stands for
     *     all groups; a store may read past them one by one
     * @param limit how many at most
     */
    List<Entry> lockTimeline(long from, long until, Set<Lane> passOver, int limit);

    /**
     * {@return the same, including rows that others have locked} It locks none, and they may come without their tasks.
     *
     * @param from the earliest due time
     * @param until the latest due time
     * @param passOver a few lanes whose rows are not returned
     * @param limit how many at most
     */
    List<Entry> timeline(long from, long until, Set<Lane> passOver, int limit);

    /**
     * {@return the first {@link Place#WAITING} rows of a function and priority, of whichever group}
     *
     * @param function the function
     * @param priority the priority
     * @param until the latest due time
     * @param limit how many at most
     */
    List<Entry> lockWaiting(String function, Priority priority, long until, int limit);

    /**
     * {@return the first {@link Place#HELD} rows of each of some groups, by priority and then by due time} The groups
     * come in any order.
     *
     * @param function the function
     * @param limits for each group, how many at most
     */
    List<Entry> lockHeld(String function, Map<String, Integer> limits);

    /**
     * {@return waiting or held rows whose {@link Marks#expires} has come, in any order}
     *
     * @param now the time
     * @param limit how many at most
     */
    List<Entry> lockExpired(long now, int limit);

    /** {@return a time when {@link #lockExpired} may find something, and before which it will not} */
    OptionalLong nextExpiry();

    /** {@return the front of every queue that has {@link Place#WAITING} rows, in any order} */
    List<Head> heads();

    /**
     * {@return the same, for some functions}
     *
     * @param functions the functions
     */
    List<Head> heads(Set<String> functions);

    /**
     * {@return those of some lanes that are not empty} A lane with a group is asked for {@link Place#HELD} rows, and
     * one without for {@link Place#WAITING} rows of any group.
     *
     * @param lanes the lanes
     */
    Set<Lane> occupied(Set<Lane> lanes);

    /**
     * {@return a page of the lanes that have {@link Place#HELD} rows, in a fixed order of the store's choice}
     *
     * @param after the last lane of the page before, or null for the first page
     * @param limit how many at most
     */
    List<Lane> heldLanes(@Nullable Lane after, int limit);

    /**
     * {@return how many {@link Place#SENT} rows a function has in each group} The empty text stands for no group.
     *
     * @param function the function
     */
    Map<String, Integer> countSent(String function);

    /**
     * {@return a page of all functions' {@link Place#SENT} rows, in a fixed order of the store's choice} They are not
     * locked, and may come without their tasks.
     *
     * @param until the latest due time
     * @param after the last entry of the page before, or null for the first page
     * @param limit how many at most
     */
    List<Entry> sent(long until, @Nullable Entry after, int limit);

    /**
     * {@return the rows of the {@link Place#TIMELINE} that are due in a span of time, counted by function and state}
     * Staged rows are left out. It may read an index entry for each row.
     *
     * @param from the earliest due time
     * @param until the latest due time
     */
    List<Tally> tallyTimeline(long from, long until);

    /** {@return the same for the {@link Place#SENT} rows, whenever they are due} */
    List<Tally> tallySent();

    /**
     * {@return a page of the rows that are marked as series, by id} They are not locked.
     *
     * @param afterId the last id of the page before, or the empty text for the first page
     * @param limit how many at most
     */
    List<Entry> series(String afterId, int limit);
}
