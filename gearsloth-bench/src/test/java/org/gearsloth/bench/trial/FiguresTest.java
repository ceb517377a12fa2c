package org.gearsloth.bench.trial;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

/** From what a trial saw to its figures. */
class FiguresTest {
    @Test
    void latenessIsByRankAndCountsAMicrosecondEarly() {
        long[] due = LongStream.range(0, 200).map(i -> 5000).toArray();
        long[] arrived = LongStream.range(0, 200).map(i -> (5199 - i) * 1000).toArray();
        arrived[199]--;

        assertThat(Lateness.of(due, arrived)).isEqualTo(new Lateness(99, 197, 199, 1));
    }

    @Test
    void turnsGoThereAndBack() {
        assertThat(Turns.of(List.of(1, 2, 3), 3)).containsExactly(1, 2, 3, 3, 2, 1, 1, 2, 3);
    }

    @Test
    void roundsGrowToTheirLengthAndTheirRateCountsTheDelay() throws Exception {
        List<Integer> sizes = new ArrayList<>();
        Rounds rounds = new Rounds(new Scale(false), Trials.DELAY, tasks -> {
            sizes.add(tasks);
            return Trials.DELAY.plusMillis(tasks / 20);
        });

        rounds.run();
        rounds.measure();
        rounds.measure();
        assertThat(rounds.rate()).isEmpty();
        rounds.measure();

        assertThat(sizes).containsExactly(1000, 10_000, 30_000, 30_000);
        assertThat(rounds.rate()).contains(new Rate(10_000, 15_000, 15_000));
    }

    @Test
    void theLastRequestTakesTheTasksThatAreLeft() throws Exception {
        List<Integer> requests = new ArrayList<>();

        Pump.run(25, 10, 4, count -> CompletableFuture.completedFuture(requests.add(count)));

        assertThat(requests).containsExactly(10, 10, 5);
    }
}
