package org.gearsloth.runner.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Lane;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class BurstSkipperTest {
    private long now = 100_000;
    private final BurstSkipper bursts = new BurstSkipper(() -> now);
    private final List<Long> starts = new ArrayList<>();

    @BeforeEach
    void seeABurst() {
        bursts.saw(new Claim(List.of(), now, Set.of(new Lane("f", Priority.NORMAL, null)), null, Map.of(), 0));
    }

    @Test
    void theFirstLookMissesNoOlderTaskAndTheNextGoesOnFromIt() {
        look(50, 5000, false);
        look(300, 1, false);

        assertThat(starts).containsExactly(Long.MIN_VALUE, 100_050L - 300);
        assertThat(bursts.cleared().until()).isEqualTo(105_350);
    }

    @Test
    void aLookThatLeftTasksIsRepeatedAfterTwiceItsLength() {
        look(50, 1000, true);
        look(1999, 1000, true);
        assertThat(starts).hasSize(1);

        look(1, 1000, true);
        assertThat(starts).containsExactly(Long.MIN_VALUE, Long.MIN_VALUE);
        assertThat(bursts.cleared().until()).isEqualTo(Long.MIN_VALUE);
    }

    private void look(long afterMillis, long takesMillis, boolean leavesTasks) {
        now += afterMillis;
        bursts.lookPast(now, request -> {
            starts.add(request.from());
            now += takesMillis;
            return new Claim(List.of(), leavesTasks ? 0 : Long.MAX_VALUE, Set.of(), null, Map.of(), 0);
        });
    }
}
