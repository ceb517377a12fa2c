package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.gearsloth.engine.ledger.Desk.key;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.store.Row;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#capable")
class DeploymentTest extends LedgerCase {
    private static final String DAILY = "{'func_name':'f','gearsloth':{'cron':'@daily'}}";
    private static final String HOURLY = "{'func_name':'f','gearsloth':{'cron':'@hourly'}}";

    DeploymentTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void anUnchangedSeriesKeepsItsIdAndEvenAnOverdueTime() {
        String byHand = desk.add("'gearsloth':{'cron':'@hourly','key':'a'}");
        assertThat(apply(false, Map.of("a", HOURLY, "b", DAILY))).containsExactly("KEEP a", "ADD b");
        List<Row> before = desk.rows();
        clock.advance(3 * 86_400_000L);

        String reordered = "{ 'gearsloth': {'key': 'b', 'cron': '@daily'}, 'func_name': 'f' }";
        assertThat(apply(true, Map.of("a", HOURLY, "b", reordered))).containsExactly("KEEP a", "KEEP b");

        assertThat(desk.ids()).isEqualTo(before.stream().map(Row::id).toList()).contains(byHand);
        assertThat(desk.rows().stream().map(Row::progress).toList())
                .isEqualTo(before.stream().map(Row::progress).toList());
    }

    @Test
    void aChangeOfPayloadKeepsTheOverdueRun() {
        apply(false, Map.of("a", HOURLY));
        long due = ledger.find(key("a")).orElseThrow().times().fellDue();
        clock.advance(2 * 3_600_000L);

        assertThat(apply(false, Map.of("a", HOURLY.replace("'f'", "'f','payload':1"))))
                .containsExactly("CHANGE a");

        assertThat(ledger.find(key("a")).orElseThrow().times().fellDue()).isEqualTo(due);
        assertThat(desk.deliver().get("payload").getAsInt()).isEqualTo(1);
    }

    @Test
    void pruningRemovesOnlyWhatWasDeclaredEvenAfterItHasRun() {
        desk.add("'gearsloth':{'cron':'@daily','key':'by hand'}");
        apply(false, Map.of("kept", DAILY, "gone", HOURLY));
        clock.advance(3_600_000);
        desk.claim();
        ledger.reschedule(key("gone"), clock.millis() + 1000);
        assertThat(apply(false, Map.of("kept", DAILY))).containsExactly("KEEP kept");

        assertThat(describe(deployment(Map.of(), Map.of("kept", DAILY), true).plan(ledger)))
                .containsExactly("KEEP kept", "REMOVE gone");
        assertThat(ledger.find(key("gone"))).isPresent();
        apply(true, Map.of("kept", DAILY));

        assertThat(desk.rows())
                .extracting(Row::key)
                .containsOnlyOnce("by hand", "kept")
                .doesNotContain("gone");
    }

    @Test
    void policiesAreDeclaredLikewiseOrRefusedWhole() {
        Deployment first = deployment(Map.of("a", "{'rate':'5/s'}", "b", "{'expires':60}"), Map.of("s", DAILY), false);
        if (kind == StoreKind.COMPOSITE) {
            assertThatThrownBy(() -> first.apply(ledger)).hasMessageContaining("cannot take policies all or nothing");
            assertThat(desk.rows()).isEmpty();
            assertThat(ledger.policies().stored()).isEmpty();
            return;
        }
        ledger.setPolicy("by hand", Policy.parse(json("{'concurrency':1}")));
        first.apply(ledger);

        assertThat(describe(deployment(Map.of("a", "{'rate':'6/s'}"), Map.of(), true)
                        .apply(ledger)))
                .containsExactly("CHANGE a", "REMOVE b", "REMOVE s");

        assertThat(ledger.policies().stored()).containsOnlyKeys("a", "by hand");
        assertThat(Declared.settings(ledger.policies().stored().get("a")).text())
                .isEqualTo("{\"rate\":\"6/s\"}");
    }

    @Test
    void twoHostsThatDeployAtOnceLeaveOneFileWhole() {
        Ledger other = open("").ledger();
        Deployment left = deployment(Map.of(), Map.of("both", DAILY, "left", DAILY), true);
        Deployment right = deployment(Map.of(), Map.of("both", HOURLY, "right", HOURLY), true);
        for (int round = 0; round < 10; round++) {
            CompletableFuture<?> rival =
                    CompletableFuture.runAsync(() -> right.apply(other), work -> new Thread(work).start());
            left.apply(ledger);
            rival.join();

            Deployment winner = ledger.find(key("left")).isPresent() ? left : right;
            assertThat(winner.plan(ledger)).hasSize(2).allMatch(step -> step.action() == Deployment.Action.KEEP);
            assertThat(desk.rows()).hasSize(2);
            apply(true, Map.of());
        }
    }

    private List<String> apply(boolean prune, Map<String, String> schedules) {
        return describe(deployment(Map.of(), schedules, prune).apply(ledger));
    }

    private Deployment deployment(Map<String, String> functions, Map<String, String> schedules, boolean prune) {
        Map<String, Policy> policies = new TreeMap<>();
        functions.forEach((name, text) -> policies.put(name, Policy.parse(json(text))));
        Map<String, TaskFields> series = new TreeMap<>();
        schedules.forEach((name, text) -> series.put(name, Declared.series(name, json(text))));
        return new Deployment(policies, series, clock.getZone(), prune);
    }

    private static List<String> describe(List<Deployment.Step> steps) {
        return steps.stream().map(step -> step.action() + " " + step.name()).toList();
    }

    private static Json json(String text) {
        return Json.parse(Desk.json(text).getBytes(UTF_8));
    }
}
