package org.gearsloth.engine.jobs;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.gearsloth.gearman.FunctionStatus;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DropCountsTest {
    private static final long CROWD = 500_000;

    /** What gearmand 1.1.20 takes to list the crowd. */
    private static final long LISTING_MILLIS = 700;

    private final Server server = mock(Server.class);
    private long now;

    /** Two roles ask, the controllers and the injectors, so each may have half a percent. */
    @ParameterizedTest
    @ValueSource(ints = {1, 5})
    void allTheProcessesOfARoleUseUnderHalfAPercentOfACrowdedServer(int processes) {
        List<DropCounts> all =
                Stream.generate(() -> on(CROWD, processes)).limit(processes).toList();
        when(server.drops()).thenReturn(completedFuture(Map.of()));

        long listings = 0;
        for (; now < 3_600_000; now += 1000) {
            listings +=
                    all.stream().filter(each -> each.ask(server).isPresent()).count();
        }

        assertThat((double) listings * LISTING_MILLIS / now).isBetween(0.001, 0.005);
    }

    @Test
    void aQuietServerIsAskedAgainAsSoonAsItHasAnsweredOrFailed() {
        DropCounts counts = on(0, 1);
        CompletableFuture<Map<String, Integer>> first = new CompletableFuture<>();
        when(server.drops()).thenReturn(first).thenReturn(completedFuture(Map.of("H:1", 2)));
        assertThat(counts.ask(server)).isPresent();
        now += 60_000;
        assertThat(counts.ask(server)).isEmpty();

        first.completeExceptionally(new IOException("Connection reset"));

        assertThat(counts.ask(server).orElseThrow()).isCompletedWithValue(Map.of("H:1", 2));
    }

    private DropCounts on(long otherJobs, int processes) {
        when(server.isConnected()).thenReturn(true);
        when(server.functions())
                .thenReturn(completedFuture(List.of(
                        new FunctionStatus("theirs", otherJobs, 0, 0), new FunctionStatus("role", 0, 0, processes))));
        return new DropCounts(new WorkerDirectory(List.of(server), () -> now), () -> now, "role");
    }
}
