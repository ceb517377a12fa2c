package org.gearsloth.bench.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;

class SettingsTest {
    @Test
    void slowPartsRunOnlyWhenTheyAreNamed() {
        assertThat(Settings.of(Map.of()).parts())
                .contains(Part.SPEED, Part.GROUPS)
                .doesNotContain(Part.STORED, Part.RETENTION, Part.IDLE, Part.LONG_TRANSACTION);
        assertThat(Settings.of(Map.of("ONLY", "long-transaction,speed")).parts())
                .containsExactly(Part.SPEED, Part.LONG_TRANSACTION);
    }

    @Test
    void anUnknownPartIsRefused() {
        assertThatThrownBy(() -> Settings.of(Map.of("ONLY", "sped")))
                .hasMessageStartingWith("ONLY is any of speed,apart,")
                .hasMessageEndingWith(", not sped");
    }

    @Test
    void minutesAreWhole() {
        assertThat(Settings.of(Map.of("MINUTES", "3")).minutes()).hasValue(3);
        assertThatThrownBy(() -> Settings.of(Map.of("MINUTES", "3m")))
                .hasMessage("MINUTES is a number from 1 to 999999999, not 3m");
    }
}
