package org.gearsloth.admin.internal.query;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.State;
import org.jspecify.annotations.Nullable;

/**
 * Which tasks an operator means, among the stored ones or in the history. Null stands for any.
 *
 * @param states the words of {@link #STATES}, of which a stored task must fit one
 * @param text what its id, function, key or error must contain, whatever the case of ASCII letters
 * @param from the earliest {@linkplain #timeOf time} of a stored task, or end of a recorded one
 * @param stepPrefixes what {@link WorkflowSteps#prefixes} gives, to pick the stored steps of one workflow
 * @param queued the ids of the sent tasks that no worker has, which count as waiting
 */
public record Filter(
        Set<Phase> phases,
        Set<String> states,
        @Nullable String function,
        @Nullable String group,
        @Nullable String key,
        @Nullable String text,
        long from,
        long until,
        @Nullable NavigableSet<String> stepPrefixes,
        Set<String> queued) {
    /** The phases of the tasks that may still run. */
    public static final Set<Phase> OPEN = EnumSet.range(Phase.SCHEDULED, Phase.RETRYING);

    public static final Set<Phase> STORED = EnumSet.range(Phase.SCHEDULED, Phase.FAILED);
    public static final Set<Phase> RECORDED = EnumSet.range(Phase.FAILED, Phase.SKIPPED);

    /** The phases of the tasks whose latest delivery has failed. */
    public static final Set<Phase> FAILING = EnumSet.of(Phase.RETRYING, Phase.FAILED);

    /** A status' states, and {@code failed} for {@link #FAILING}. */
    public static final List<String> STATES = List.of("scheduled", "running", "disabled", "failed");

    public static final Filter ANY = new Filter(
            EnumSet.range(Phase.SCHEDULED, Phase.SKIPPED),
            Set.copyOf(STATES),
            null,
            null,
            null,
            null,
            Long.MIN_VALUE,
            Long.MAX_VALUE,
            null,
            Set.of());

    /** Reads phases with commas between. */
    public static Set<Phase> parsePhases(String list) {
        return words(list, "phase", ANY.phases.stream().map(Phase::word).toList())
                .map(word -> Phase.valueOf(word.toUpperCase(Locale.ROOT)))
                .collect(toSet());
    }

    public static String describe(Set<Phase> phases) {
        return phases.stream().sorted().map(Phase::word).collect(joining(", "));
    }

    /**
     * When a task is next due, or failed; for one that runs, or is blocked, when it fell due. A standalone controller may
     * keep a task for days, so that one counts as due when its lease ends.
     */
    public static long timeOf(StoredTask task) {
        TaskState state = task.state();
        boolean sinceDue = state instanceof TaskState.Blocked
                || state instanceof TaskState.RunningSteps
                || !task.token().isEmpty();
        return sinceDue ? task.times().fellDue() : TaskCodec.due(task);
    }

    /** Narrows it to those of its phases that are among these. */
    public Filter inPhases(Set<Phase> wanted) {
        return new Filter(
                phases.stream().filter(wanted::contains).collect(toSet()),
                states,
                function,
                group,
                key,
                text,
                from,
                until,
                stepPrefixes,
                queued);
    }

    /** Takes states with commas between. */
    public Filter inStates(@Nullable String list) {
        Set<String> wanted =
                list == null ? states : words(list, "state", STATES).collect(toSet());
        Filter filter = new Filter(phases, wanted, function, group, key, text, from, until, stepPrefixes, queued);
        return wanted.equals(Set.of("failed")) ? filter.inPhases(FAILING) : filter;
    }

    public Filter ofFunction(@Nullable String name) {
        return new Filter(phases, states, name, group, key, text, from, until, stepPrefixes, queued);
    }

    public Filter inGroup(@Nullable String name) {
        return new Filter(phases, states, function, name, key, text, from, until, stepPrefixes, queued);
    }

    public Filter withKey(@Nullable String value) {
        return new Filter(phases, states, function, group, value, text, from, until, stepPrefixes, queued);
    }

    public Filter containing(@Nullable String value) {
        return new Filter(phases, states, function, group, key, value, from, until, stepPrefixes, queued);
    }

    public Filter between(long earliest, long latest) {
        return new Filter(phases, states, function, group, key, text, earliest, latest, stepPrefixes, queued);
    }

    public Filter inWorkflow(NavigableSet<String> prefixes) {
        return new Filter(phases, states, function, group, key, text, from, until, prefixes, queued);
    }

    public Filter withQueued(Set<String> ids) {
        return new Filter(phases, states, function, group, key, text, from, until, stepPrefixes, ids);
    }

    public boolean matches(StoredTask task, long now) {
        Status.Live status = Status.Live.of(task, now);
        long time = timeOf(task);
        return phases.contains(task.delivery() != null && queued.contains(task.id()) ? Phase.WAITING : status.phase())
                && (stepPrefixes == null || hasPrefix(task.id(), stepPrefixes))
                && (names(status.state()) || (states.contains("failed") && FAILING.contains(status.phase())))
                && (function == null || function.equals(task.function()))
                && (group == null || group.equals(task.content().group()))
                && (key == null || key.equals(task.key()))
                && time >= from
                && time <= until
                && (text == null || contains(task, fold(text)));
    }

    /** The same question, of the history. */
    public HistoryQuery records() {
        HistoryQuery query = HistoryQuery.all()
                .withOutcomes(Stream.of(Ended.Outcome.values())
                        .filter(outcome -> phases.contains(Phase.of(outcome)))
                        .collect(toSet()))
                .endedFrom(from)
                .endedUntil(until);
        query = function == null ? query : query.ofFunction(function);
        query = group == null ? query : query.inGroup(group);
        query = key == null ? query : query.withKey(key);
        return text == null ? query : query.containing(text);
    }

    boolean hasEveryState() {
        return states.containsAll(STATES) || (states.contains("failed") && FAILING.containsAll(phases));
    }

    /** Whether it asks for something that no index has. */
    boolean readsRows() {
        return text != null || group != null;
    }

    private static boolean hasPrefix(String id, NavigableSet<String> prefixes) {
        String prefix = prefixes.floor(id);
        return prefix != null && id.startsWith(prefix);
    }

    private boolean names(State state) {
        return states.contains(state.name().toLowerCase(Locale.ROOT));
    }

    private static boolean contains(StoredTask task, String folded) {
        return Stream.of(task.id(), task.function(), task.key(), task.attempts().lastError())
                .anyMatch(field -> field != null && fold(field).contains(folded));
    }

    /** ASCII only, as in the history and in SQL. */
    private static String fold(String text) {
        char[] chars = text.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            chars[i] = chars[i] < 128 ? Character.toLowerCase(chars[i]) : chars[i];
        }
        return new String(chars);
    }

    private static Stream<String> words(String list, String noun, List<String> known) {
        return Stream.of(list.split(",", -1)).map(typed -> {
            String word = typed.strip().toLowerCase(Locale.ROOT);
            if (!known.contains(word)) {
                throw new UsageException(
                        "\"" + typed + "\" is not a " + noun + "; the " + noun + "s are " + String.join(", ", known));
            }
            return word;
        });
    }
}
