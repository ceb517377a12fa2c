package org.gearsloth.system.mixed;

import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Submitted;

/** The promises that hold for the tasks of every feature. */
final class CommonPromises {
    private CommonPromises() {}

    /** {@code served} is the functions that have a worker. */
    static void check(Evidence evidence, Set<String> served) {
        evidence.submitted().forEach(one -> checkSubmit(evidence, one));
        evidence.callsOfEachId().forEach(calls -> checkCalls(evidence, calls));
        for (Tables.Ending ending : evidence.history()) {
            List<Call> calls = evidence.callsWithId(ending.id());
            boolean succeeded = ending.outcome() == Tables.Outcome.SUCCEEDED && served.contains(ending.function());
            evidence.require(
                    !succeeded || calls.stream().anyMatch(Call::succeeded),
                    "a task is recorded as a success that no worker had",
                    ending,
                    calls);
        }
    }

    private static void checkSubmit(Evidence evidence, Submitted one) {
        List<Call> calls = evidence.calls(one.task());
        evidence.require(
                one.answer().kind() != Answer.Kind.REFUSED || calls.isEmpty(), "a refused task ran", one, calls);
        evidence.require(
                calls.isEmpty() || calls.get(0).start() >= one.earliestStart(), "a task ran early", one, calls);
        evidence.require(
                !one.isAccepted() || evidence.outcome(one.id()).isPresent(),
                "an acknowledged task left no record",
                one);
    }

    private static void checkCalls(Evidence evidence, List<Call> calls) {
        evidence.requireAtMost(1, calls, "two workers had one task at once");
        evidence.require(calls.get(0).start() >= calls.get(0).due(), "a task ran early", calls);
        for (int i = 1; i < calls.size(); i++) {
            Call before = calls.get(i - 1);
            evidence.require(
                    !before.succeeded() || evidence.mayRepeat(before, calls.get(i)),
                    "a task ran again after it had succeeded",
                    before,
                    calls.get(i));
        }
        Call last = calls.get(calls.size() - 1);
        Optional<Tables.Outcome> outcome = evidence.outcome(last.id());
        evidence.require(
                !evidence.isCalm()
                        || !last.succeeded()
                        || outcome.filter(
                                        ended -> ended == Tables.Outcome.SUCCEEDED || ended == Tables.Outcome.CANCELLED)
                                .isPresent(),
                "a worker's success was not recorded",
                last,
                outcome);
    }
}
