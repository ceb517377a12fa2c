package org.gearsloth.system.chaos;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Optional;
import org.gearsloth.system.chaos.Fault.Kind;
import org.gearsloth.system.chaos.History.Answer;
import org.gearsloth.system.chaos.History.Run;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The task here is submitted at 1 s and answered at 2 s, runs from 50 s to 52 s, and runs again at 90 s. */
@Tag("serverless")
class BlameTest {
    private static final Run FIRST = new Run("a", "gearmand-1", 50_000, 52_000);
    private static final Run AGAIN = new Run("a", "gearmand-2", 90_000, 92_000);
    private static final Run OTHER_ID = new Run("b", "gearmand-2", 90_000, 92_000);

    @ParameterizedTest
    @CsvSource({
        "KILL, controller-retry-1, 51, 60, true",
        "KILL, controller-retry-1, 53, 60, true",
        "KILL, controller-retry-1, 45, 60, false",
        "KILL, controller-retry-1, 55, 60, false",
        "FREEZE, controller-retry-1, 45, 60, true",
        "TERMINATE, controller-retry-1, 51, 60, false",
        "ROLLING_RESTART, controller-retry, 51, 60, false",
        "ROLLING_RESTART, workers, 51, 60, false",
        "ROLLING_KILL, workers, 51, 60, false",
        "KILL, gearmand-2, 51, 60, true",
        "CUT, worker>gearmand-1, 51, 51, true",
        "CUT, worker>gearmand-2, 51, 51, false",
        "BLACK_HOLE, controller-retry-2>gearmand-1, 40, 40, true",
        "PARTITION, runner-1>gearmand-1, 51, 53, false",
        "SILENCE, runner-1>gearmand-1, 45, 58, true",
        "KILL, runner-1, 51, 60, false",
        "KILL, ejector-1, 51, 60, false",
        "KILL, injector-1, 51, 60, false",
        "LOCK, database, 51, 60, false"
    })
    void onlyAFaultOnTheWayOfTheResultExplainsARepeat(Kind kind, String target, int begin, int end, boolean explains) {
        assertThat(blame(AGAIN, Answer.ACKNOWLEDGED, strike(kind, target, begin, end))
                        .isPresent())
                .isEqualTo(explains);
    }

    @Test
    void anOutcomeIsNotSafeWhileItCannotBeEjected() {
        Strike late = strike(Kind.KILL, "gearmand-1", 60, 61);
        assertThat(blame(AGAIN, Answer.ACKNOWLEDGED, late)).isEmpty();
        assertThat(blame(AGAIN, Answer.ACKNOWLEDGED, late, strike(Kind.LOCK, "database", 51, 62)))
                .contains("KILL gearmand");
    }

    @Test
    void onlyASubmitThatLostItsAnswerExplainsASecondId() {
        assertThat(blame(OTHER_ID, Answer.UNANSWERED)).contains(Blame.UNANSWERED);
        assertThat(blame(AGAIN, Answer.UNANSWERED)).isEmpty();
        assertThat(blame(OTHER_ID, Answer.ACKNOWLEDGED, strike(Kind.KILL, "injector-1", 1, 5)))
                .contains(Blame.UNANSWERED);
        assertThat(blame(OTHER_ID, Answer.ACKNOWLEDGED, strike(Kind.KILL, "injector-1", 3, 5)))
                .isEmpty();
        assertThat(blame(OTHER_ID, Answer.ACKNOWLEDGED, strike(Kind.KILL, "gearmand-1", 51, 60)))
                .isEmpty();
    }

    @Test
    void aKilledWorkerExplainsARepeatOfTheJobsThatItHad() {
        Run dropped = new Run("a", "gearmand-1", 50_000, 51_000, true);
        History task = new History(0, 1000, 2000, 0, Answer.ACKNOWLEDGED, "a", List.of(dropped, AGAIN));

        assertThat(new Blame(List.of()).of(task)).contains(Blame.KILLED_WORKER);
    }

    @Test
    void everyRepeatNeedsAFaultOfItsOwn() {
        Run third = new Run("a", "gearmand-1", 120_000, 121_000);
        History task = new History(0, 1000, 2000, 0, Answer.ACKNOWLEDGED, "a", List.of(FIRST, AGAIN, third));
        assertThat(new Blame(List.of(strike(Kind.KILL, "gearmand-1", 51, 60))).of(task))
                .isEmpty();
    }

    private static Optional<String> blame(Run second, Answer answer, Strike... strikes) {
        return new Blame(List.of(strikes)).of(new History(0, 1000, 2000, 0, answer, "a", List.of(FIRST, second)));
    }

    private static Strike strike(Kind kind, String target, int begin, int end) {
        return new Strike(kind, target, begin * 1000L, end * 1000L);
    }
}
