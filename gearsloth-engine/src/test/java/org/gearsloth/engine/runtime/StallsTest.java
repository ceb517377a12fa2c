package org.gearsloth.engine.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.gearsloth.store.StoreException;
import org.junit.jupiter.api.Test;

class StallsTest {
    private static final StoreException REJECTED = new StoreException(StoreException.Kind.REJECTED, "bad row", null);

    private long now;
    private final List<String> lines = new ArrayList<>();
    private final Stalls stalls = new Stalls(() -> now, lines::add, lines::add);
    private final Stalls.Tracker runner = stalls.track("runner");

    @Test
    void aLoopThatKeepsFailingIsLoggedOnceAndSoIsItsRecovery() {
        seconds(5, () -> runner.failed(REJECTED));
        assertThat(stalls.review()).isEmpty();

        seconds(60, () -> runner.failed(REJECTED));
        assertThat(stalls.review()).containsExactly(new Stalls.Stall("runner", "bad row", false));

        seconds(3, runner::succeeded);
        assertThat(stalls.review()).isEmpty();
        assertThat(lines)
                .containsExactly("The runner cannot make progress: bad row", "The runner makes progress again");
    }

    @Test
    void idleStepsBetweenTheFailuresHideNothing() {
        seconds(10, () -> {
            runner.failed(REJECTED);
            runner.succeeded();
        });

        assertThat(stalls.review()).hasSize(1);
    }

    @Test
    void aSlowFailureIsNotTakenForARecovery() {
        for (int i = 0; i < 3; i++) {
            runner.failed(REJECTED);
            seconds(10, () -> {});
        }

        assertThat(lines).containsExactly("The runner cannot make progress: bad row");
    }

    @Test
    void failuresFarApartAreNoStall() {
        for (int i = 0; i < 10; i++) {
            runner.failed(REJECTED);
            seconds(3, runner::succeeded);
        }

        assertThat(lines).isEmpty();
    }

    @Test
    void anOutageIsAStallThatTheStoreHasLoggedAlready() {
        seconds(10, () -> runner.failed(new StoreException(StoreException.Kind.UNAVAILABLE, "down", null)));

        assertThat(stalls.review()).containsExactly(new Stalls.Stall("runner", "down", true));
        assertThat(lines).isEmpty();
    }

    private void seconds(int count, Runnable step) {
        for (int i = 0; i < count; i++) {
            step.run();
            now += 1000;
            stalls.review();
        }
    }
}
