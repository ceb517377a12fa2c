package org.gearsloth.engine.jobs;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GearmanServerTest {
    @ParameterizedTest
    @ValueSource(strings = {"0.33", "1.0.6", "1.1.11", "1.1.9+ds"})
    void anOldGearmandIsNamedWithTheOneNeeded(String version) {
        assertThat(GearmanServer.versionFault(version).orElseThrow()).contains(version, "1.1.12");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1.1.12", "1.1.20+ds", "1.2", "2.0.0", "UNKNOWN", ""})
    void aNewerOneOrAnotherProgramPasses(String version) {
        assertThat(GearmanServer.versionFault(version)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"2.0.0, true", "2.0.0+ds, true", "2.0.01, false", "2.0.1, false", "1.1.20, false"})
    void theVersionThatCanLoseAJobGetsAWarning(String version, boolean warned) {
        assertThat(GearmanServer.versionWarning(version).isPresent()).isEqualTo(warned);
    }
}
