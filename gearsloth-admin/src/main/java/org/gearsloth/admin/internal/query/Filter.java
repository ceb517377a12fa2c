package org.gearsloth.admin.internal.query;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.NavigableSet;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Failure;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.model.TaskState;
import org.gearsloth.engine.query.Listing;
import org.gearsloth.engine.query.PhaseRange;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.State;
import org.jspecify.annotations.Nullable;

/** Which tasks an operator means, among the stored ones or in the history. Each method that narrows it returns a copy. */
public final class Filter {
    /** The phases of the tasks that may still run. */
    public static final Set<Phase> OPEN = EnumSet.range(Phase.SCHEDULED, Phase.RETRYING);

    public static final Set<Phase> STORED = EnumSet.range(Phase.SCHEDULED, Phase.FAILED);
    public static final Set<Phase> RECORDED = EnumSet.range(Phase.FAILED, Phase.SKIPPED);

    /** The phases of the tasks whose latest delivery has failed. */
    public static final Set<Phase> FAILING = EnumSet.of(Phase.RETRYING, Phase.FAILED);

    /** A status' states, and {@code failed} for {@link #FAILING}. */
    public static final List<String> STATES = List.of("scheduled", "running", "disabled", "failed");

    public static final Filter ANY = new Filter();

    private Set<Phase> phases = EnumSet.range(Phase.SCHEDULED, Phase.SKIPPED);
    private Set<String> states = Set.copyOf(STATES);
    private @Nullable String function;
    private @Nullable String group;
    private @Nullable String key;
    private @Nullable SearchText text;
    private @Nullable Cause cause;
    private @Nullable NavigableSet<String> stepPrefixes;
    private Set<String> queued = Set.of();
    private long from = Long.MIN_VALUE;
    private long until = Long.MAX_VALUE;

    private Filter() {}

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
        return copy(filter ->
                filter.phases = phases.stream().filter(wanted::contains).collect(toSet()));
    }

    /** Takes words of {@link #STATES} with commas between, of which a stored task must fit one. */
    public Filter inStates(@Nullable String list) {
        Set<String> wanted =
                list == null ? states : words(list, "state", STATES).collect(toSet());
        Filter narrowed = copy(filter -> filter.states = wanted);
        return wanted.equals(Set.of("failed")) ? narrowed.inPhases(FAILING) : narrowed;
    }

    /** Null stands for any, here and below. */
    public Filter ofFunction(@Nullable String name) {
        return copy(filter -> filter.function = name);
    }

    public Filter inGroup(@Nullable String name) {
        return copy(filter -> filter.group = name);
    }

    public Filter withKey(@Nullable String value) {
        return copy(filter -> filter.key = value);
    }

    public Filter containing(@Nullable SearchText value) {
        return copy(filter -> filter.text = value);
    }

    /** Narrows it to the tasks whose last error has exactly this cause. */
    public Filter failedBy(@Nullable Cause value) {
        return copy(filter -> filter.cause = value);
    }

    /** Narrows it to a workflow's stored steps, by what {@link WorkflowSteps#prefixes} gives. */
    public Filter inWorkflow(@Nullable NavigableSet<String> prefixes) {
        return copy(filter -> filter.stepPrefixes = prefixes);
    }

    /** Counts some tasks as waiting that the store has sent, since they are only queued in a job server. */
    public Filter withQueued(Set<String> ids) {
        return copy(filter -> filter.queued = ids);
    }

    /** Bounds the {@linkplain #timeOf time} of a stored task, and the end of a recorded one. */
    public Filter between(long earliest, long latest) {
        return copy(filter -> {
            filter.from = earliest;
            filter.until = latest;
        });
    }

    public Set<Phase> phases() {
        return phases;
    }

    public @Nullable String function() {
        return function;
    }

    public @Nullable String group() {
        return group;
    }

    public @Nullable String key() {
        return key;
    }

    public @Nullable SearchText text() {
        return text;
    }

    public long from() {
        return from;
    }

    public long until() {
        return until;
    }

    /** It finds a text in a payload only if the task comes with its JSON, which {@link #pick} sees to. */
    public boolean matches(StoredTask task, long now) {
        return matchesButForText(task, now) && (text == null || text.isIn(task));
    }

    public boolean matchesButForText(StoredTask task, long now) {
        Status.Live status = Status.Live.of(task, now);
        Phase phase = task.delivery() != null && queued.contains(task.id()) ? Phase.WAITING : status.phase();
        long time = timeOf(task);
        return phases.contains(phase)
                && (names(status.state()) || (states.contains("failed") && FAILING.contains(phase)))
                && (function == null || function.equals(task.function()))
                && (group == null || group.equals(task.content().group()))
                && (key == null || key.equals(task.key()))
                && allowsId(task.id())
                && time >= from
                && time <= until
                && (cause == null || cause.equals(Cause.of(task.attempts().lastError())));
    }

    public boolean matches(Ended record) {
        return records().matches(record)
                && (text == null || text.isIn(record))
                && (cause == null || cause.equals(Cause.of(lastError(record))));
    }

    /** As much of the question as the history can answer by itself. See {@link #readsRecords}. */
    public HistoryQuery records() {
        HistoryQuery query = HistoryQuery.all()
                .withOutcomes(Stream.of(Ended.Outcome.values())
                        .filter(outcome -> phases.contains(Phase.of(outcome)) && statesAllow(outcome))
                        .collect(toSet()))
                .endedFrom(from)
                .endedUntil(until);
        query = function == null ? query : query.ofFunction(function);
        query = group == null ? query : query.inGroup(group);
        query = key == null ? query : query.withKey(key);
        return text == null || text.inPayloads() ? query : query.containing(text.text());
    }

    @Override
    public String toString() {
        return "Filter" + Arrays.asList(phases, states, function, group, key, text, cause, stepPrefixes, from, until);
    }

    /** Returns those of some tasks that it picks. It fetches the JSON of a large one if the text may be in there. */
    List<StoredTask> pick(List<StoredTask> tasks, Listing listing, long now) {
        return tasks.stream()
                .filter(task -> matchesButForText(task, now))
                .filter(task -> text == null || text.isIn(text.inPayloads() ? listing.withJson(task) : task))
                .toList();
    }

    @Nullable
    NavigableSet<String> stepPrefixes() {
        return stepPrefixes;
    }

    /** Whether a stretch of the index can hold a task that it picks. */
    boolean covers(PhaseRange range) {
        return phases.contains(range.phase())
                || (range.phase() == Phase.RUNNING && phases.contains(Phase.WAITING) && !queued.isEmpty());
    }

    /** Whether it asks of the stored tasks something that no index has. */
    boolean readsRows() {
        return text != null || group != null || cause != null;
    }

    /** Whether it asks more of the history than {@link #records} does. */
    boolean readsRecords() {
        return (text != null && text.inPayloads()) || cause != null;
    }

    /** Returns texts of which each row that it picks has one, or none if there are no such texts. */
    List<String> storedForms() {
        return SearchText.storedForms(text != null ? text.text() : cause != null ? cause.longestPiece() : "");
    }

    boolean allowsId(String id) {
        if (stepPrefixes == null) {
            return true;
        }
        String prefix = stepPrefixes.floor(id);
        return prefix != null && id.startsWith(prefix);
    }

    /** A record has no state, so a filter that names some picks it only as a failure. */
    private boolean statesAllow(Ended.Outcome outcome) {
        return states.containsAll(STATES) || (states.contains("failed") && outcome == Ended.Outcome.FAILED);
    }

    private boolean names(State state) {
        return states.contains(state.name().toLowerCase(Locale.ROOT));
    }

    private static @Nullable String lastError(Ended record) {
        List<Failure> errors = Failure.parse(record.errors());
        return errors.isEmpty() ? null : errors.get(errors.size() - 1).error();
    }

    private Filter copy(Consumer<Filter> change) {
        Filter copy = new Filter();
        copy.phases = phases;
        copy.states = states;
        copy.function = function;
        copy.group = group;
        copy.key = key;
        copy.text = text;
        copy.cause = cause;
        copy.stepPrefixes = stepPrefixes;
        copy.queued = queued;
        copy.from = from;
        copy.until = until;
        change.accept(copy);
        return copy;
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
