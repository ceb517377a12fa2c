package org.gearsloth.system.mixed;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Set;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Faults;
import org.gearsloth.system.mixed.app.Findings;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each shared check fails on its own fault, and on nothing else. The task here is due at 100 ms. */
@Tag("serverless")
class CommonPromisesTest {
    private static final Call SUCCESS = call(100, 200, Reply.Kind.SUCCEED);

    @Test
    void aTaskMayFailAndThenSucceed() {
        assertThat(check(
                        Answer.Kind.ACCEPTED,
                        Faults.NONE,
                        call(100, 150, Reply.Kind.FAIL),
                        call(150, 200, Reply.Kind.SUCCEED)))
                .isEmpty();
    }

    @Test
    void aRefusedTaskMustNotRun() {
        assertFinds(check(Answer.Kind.REFUSED, Faults.NONE, SUCCESS), "a refused task ran");
    }

    @Test
    void noTaskMayBeEarly() {
        assertFinds(check(Answer.Kind.ACCEPTED, Faults.NONE, call(99, 200, Reply.Kind.SUCCEED)), "ran early");
    }

    @Test
    void onlyAFaultExcusesASecondWorkerOrARepeat() {
        Call failure = call(100, 151, Reply.Kind.FAIL);
        Call overlapping = call(150, 200, Reply.Kind.SUCCEED);
        Call repeat = call(300, 400, Reply.Kind.SUCCEED);

        assertFinds(check(Answer.Kind.ACCEPTED, Faults.NONE, failure, overlapping), "two workers");
        assertFinds(check(Answer.Kind.ACCEPTED, (call, until) -> false, SUCCESS, repeat), "ran again");
        assertThat(check(Answer.Kind.ACCEPTED, (call, until) -> true, failure, overlapping, repeat))
                .isEmpty();
    }

    @Test
    void aRecordedSuccessNeedsAWorker() {
        assertFinds(check(Answer.Kind.ACCEPTED, Faults.NONE), "recorded as a success");
    }

    private static void assertFinds(List<String> violations, String text) {
        assertThat(violations).singleElement().asString().contains(text);
    }

    private static Call call(long start, long end, Reply.Kind reply) {
        return new Call("f", "1", "id", 1, 100, 0, start, end, reply, false);
    }

    private static List<String> check(Answer.Kind answer, Faults faults, Call... calls) {
        Findings findings = new Findings();
        Submitted submitted = new Submitted(TaskSpec.of("f", 1).after(100), new Answer("", 0, 10, answer, ""), "id");
        Tables.Ending ending = new Tables.Ending("id", "f", Tables.Outcome.SUCCEEDED, 500);
        CommonPromises.check(
                new Evidence(List.of(submitted), List.of(calls), List.of(ending), faults, findings), Set.of("f"));
        return findings.violations();
    }
}
