package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;

class PlainDeploymentTest extends LedgerCase {
    PlainDeploymentTest() {
        super(StoreKind.PLAIN);
    }

    @Test
    void anAdapterThatCannotLockIsRefusedByWhatItLacks() {
        Json daily = Json.parse(
                Desk.json("{'func_name':'f','gearsloth':{'cron':'@daily'}}").getBytes(UTF_8));
        Deployment deployment =
                new Deployment(Map.of(), Map.of("a", Declared.series("a", daily)), clock.getZone(), false);

        assertThatThrownBy(() -> deployment.apply(ledger)).hasMessageContaining("lacks Policies or Queues");

        assertThat(desk.rows()).isEmpty();
    }
}
