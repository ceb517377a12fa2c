package org.gearsloth.store.internal;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Policies;
import org.gearsloth.store.Queues;
import org.jspecify.annotations.Nullable;

/**
 * The groups of the functions whose groups take turns, and the first tasks of their queues. Only a transaction that has
 * {@linkplain Policies#lock locked} a function may change its groups.
 */
public interface GroupQueues {
    /** A task in a group's queue. Its place is the due time of its row. */
    record Member(String id, Priority priority, long place) {}

    /** How many of a group's tasks wait, and since when. */
    record Waiting(String group, long tasks, long since) {}

    /** Which of the groups with waiting tasks come first. */
    enum Ranking {
        LARGEST,
        OLDEST
    }

    /** Returns those of some groups that have a state, in any order. */
    List<GroupState> find(String function, List<String> groups);

    /**
     * Returns, for each priority, the first groups whose turn has come.
     *
     * @param full groups that cannot send, which a store that keeps no states has to pass over
     */
    List<GroupState> ready(String function, long now, Predicate<String> full, int limit);

    /** Returns, for each function and priority, when a group's turn comes next. */
    List<Queues.Head> heads();

    /** Returns the same for some functions. */
    List<Queues.Head> heads(Set<String> functions);

    /**
     * Returns the first tasks of some groups, with no lock.
     *
     * @param limits for each group, how many at most
     * @param eachPriority whether the limit is for each priority, and not for all of them from the highest down
     */
    Map<String, List<Member>> first(String function, Map<String, Integer> limits, boolean eachPriority);

    void save(List<GroupState> states);

    void delete(String function, List<String> groups);

    /** Makes sure that a function can be locked though it has no policy, and has the daemons read the pauses again. */
    void announce(String function);

    List<GroupState> paused();

    /** Returns some groups that have no task waiting, and whose rate has recovered by a time. */
    List<GroupState> idle(long now, int limit);

    /** Returns a page of all states, by function and group. */
    List<GroupState> page(@Nullable GroupState after, int limit);

    /** Returns the first of a function's groups that have tasks waiting, whether or not they take turns. */
    List<Waiting> waiting(String function, Ranking ranking, int limit);
}
