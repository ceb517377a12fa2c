package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import org.gearsloth.config.Options;
import org.gearsloth.engine.policy.StoreSettings;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TuningTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            0     | 0       | 0      | 10   | 0    | 1000000
            ""    | false   | null   | 100  | 0    | 1000000
            1     | 0.5     | "2"    | 1    | 500  | 2000
            "1s"  | "250ms" | "5min" | 1000 | 250  | 300000
            """)
    void takesZerosBlanksAndUnits(String poll, String early, String timeout, long a, long b, long c) {
        Options options = Options.parse(
                "dbopt",
                "{\"poll_timeout\":%s,\"pre_poll\":%s,\"default_timeout\":%s}".formatted(poll, early, timeout));

        assertThat(StoreSettings.of(options, StoreSettings.DEFAULT))
                .isEqualTo(new StoreSettings(a, b, c, StoreSettings.DEFAULT.retention()));
    }
}
