package org.gearsloth.system.mixed.app;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toMap;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.gearsloth.system.backend.Tables;

/** What the application saw during a run and what the history says after it, with the checks that features share. */
public final class Evidence {
    private final List<Submitted> submitted;
    private final Map<String, List<Call>> callsByFunction;
    private final Map<String, List<Call>> callsByPayload;
    private final Map<String, List<Call>> callsById;
    private final Map<String, Tables.Ending> history;
    private final Faults faults;
    private final Findings findings;

    public Evidence(
            List<Submitted> submitted,
            List<Call> calls,
            List<Tables.Ending> history,
            Faults faults,
            Findings findings) {
        this.submitted = submitted;
        this.faults = faults;
        this.findings = findings;
        this.history = history.stream().collect(toMap(Tables.Ending::id, ending -> ending));
        callsByFunction = calls.stream().collect(groupingBy(Call::function));
        callsByPayload = calls.stream().collect(groupingBy(call -> call.function() + " " + call.payload()));
        callsById = calls.stream().collect(groupingBy(Call::id));
    }

    /** Whether the run had no faults, so that every request took effect once and no delivery was lost. */
    public boolean isCalm() {
        return faults == Faults.NONE;
    }

    /** Whether Gearsloth knew of a call for as long as it lasted, so that it counts under every limit. */
    public boolean staysKnown(Call call) {
        return !faults.mayHaveLost(call, call.end());
    }

    /** Whether a call's reply may have been lost before the task ran again. */
    public boolean mayRepeat(Call call, Call again) {
        return call.dropped() || faults.mayHaveLost(call, again.start());
    }

    public List<Submitted> submitted() {
        return submitted;
    }

    public List<Submitted> accepted(String function) {
        return submitted.stream()
                .filter(one -> one.isAccepted() && one.task().function().equals(function))
                .toList();
    }

    public List<Call> calls(String function) {
        return callsByFunction.getOrDefault(function, List.of());
    }

    /** The calls with a task's payload, under any id. */
    public List<Call> calls(TaskSpec task) {
        return callsByPayload.getOrDefault(task.function() + " " + task.payload(), List.of());
    }

    public List<Call> callsWithId(String id) {
        return callsById.getOrDefault(id, List.of());
    }

    public Collection<List<Call>> callsOfEachId() {
        return callsById.values();
    }

    public Optional<Tables.Outcome> outcome(String id) {
        return ending(id).map(Tables.Ending::outcome);
    }

    public Optional<Tables.Ending> ending(String id) {
        return Optional.ofNullable(history.get(id));
    }

    public Collection<Tables.Ending> history() {
        return history.values();
    }

    public long countEnded(String function, Tables.Outcome outcome) {
        return history().stream()
                .filter(ending -> ending.function().equals(function) && ending.outcome() == outcome)
                .count();
    }

    public void require(boolean holds, String otherwise, Object... evidence) {
        findings.require(holds, otherwise, evidence);
    }

    /** Shows a figure. In a calm run it must not be 0, since the checks would then hold without having been tried. */
    public void covered(String what, long figure) {
        findings.count(what, figure);
        require(figure > 0 || !isCalm(), "the run did not cover a case", what);
    }

    /** Each accepted task of the function has succeeded, and in a calm run only once. */
    public void requireAllSucceeded(String function) {
        for (Submitted one : accepted(function)) {
            long successes = calls(one.task()).stream().filter(Call::succeeded).count();
            require(successes > 0, "an acknowledged task never succeeded", one, calls(one.task()));
            require(successes <= 1 || !isCalm(), "a task succeeded twice", one, calls(one.task()));
        }
    }

    /** At most so many of the calls were open at once. */
    public void requireAtMost(int limit, List<Call> calls, String otherwise) {
        List<Call> together =
                Call.overLimit(calls.stream().filter(this::staysKnown).toList(), limit);
        require(together.isEmpty(), otherwise, together.toArray());
    }

    /** No two calls of a function that have the same {@link Call#owner} were open at once. */
    public void requireOneAtATimeForEachOwner(String function, String otherwise) {
        calls(function).stream()
                .collect(groupingBy(Call::owner))
                .values()
                .forEach(calls -> requireAtMost(1, calls, otherwise));
    }
}
