package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Query;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Database;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Postgresql;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code gearsloth export} and {@code gearsloth import}. */
class MovingTest {
    private static final int LATER = 1200;

    @TempDir
    Path dir;

    @Test
    void aStoreComesOutTheSameFromEachDatabaseAndGoesOnRunning() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Operator operator = new Operator(site);
            Calls slow = site.worker("slow", job -> {});
            useAndKill(site, slow);

            assertThat(operator.run("export", "first.jsonl"))
                    .isEqualTo("Exported 1,204 tasks, 2 records, 1 policy and 1 pause.\n");
            String first = Files.readString(dir.resolve("first.jsonl"));
            assertThat(first).contains("\"place\":\"sent\"", "\"recurs\":true", "\"result_base64\":\"AP8=\"");

            site.store("postgresql", Postgresql.freshDbopt());
            interruptAnImport(site, first);
            assertThat(operator.run("import", "first.jsonl"))
                    .startsWith("Imported 704 tasks, 2 records, 0 policies and 0 pauses. Already there: 500 tasks,");
            assertThat(operator.object("import", "first.jsonl").get("tasks").getAsInt())
                    .isZero();
            operator.run("export", "second.jsonl");
            assertThat(Files.readString(dir.resolve("second.jsonl"))).isEqualTo(first);

            site.store("mysql", MariaDb.freshDbopt());
            operator.run("import", "second.jsonl");
            assertThat(operator.run("export")).isEqualTo(first);

            Calls held = site.worker("held");
            site.start("gearslothd");
            assertThat(slow.await(2).text()).isEqualTo("under way");
            assertThat(held.size()).isZero();
            operator.run("resume", "held");
            assertThat(held.await(1).text()).isEqualTo("ä\0");
        }
    }

    @Test
    void workflowsGroupsAndRememberedKeysGoOnInTheNewStore() {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Operator operator = new Operator(site);
            Child daemon = site.start("gearslothd");
            Calls first = site.worker("first", job -> job.complete("its result"));
            site.worker("once");
            site.ledger().setPaused("second", true);
            operator.run("policy", "hook", "--ordered", "--group-rate", "50/s");
            operator.run("policy", "--default", "--deliveries", "7");
            site.ledger().setGroupPaused("hook", "acme", true);
            String workflow = site.delay("{'func_name': 'flow', 'gearsloth': {'steps': [{'func_name': 'first'},"
                    + " {'func_name': 'second', 'gearsloth': {'input': 'result'}}]}}");
            String remembered = "{'func_name': 'once', 'gearsloth': {'key': 'k', 'remember': '1d'}}";
            String ended = site.delay(remembered);
            for (String priority : List.of("low", "normal", "high")) {
                site.delay("{'func_name': 'hook', 'payload': '%s', 'gearsloth': {'group': 'acme', 'priority': '%<s'}}"
                        .formatted(priority));
            }
            site.await(ended, "succeeded");
            Await.until(
                    "the second step",
                    () -> !site.rows(Query.all().ofFunction("second"), 1).isEmpty());
            String policies = operator.run("policy", "--json");
            daemon.kill();
            operator.run("export", "all.jsonl");

            site.store("postgresql", Postgresql.freshDbopt());
            operator.run("import", "all.jsonl");
            assertThat(operator.run("policy", "--json")).isEqualTo(policies);
            Calls second = site.worker("second");
            Calls hook = site.worker("hook");
            site.start("gearslothd");
            assertThat(site.delay(remembered)).isEqualTo(ended);
            site.ledger().setPaused("second", false);
            site.await(workflow, "succeeded");
            assertThat(first.size()).isEqualTo(1);
            assertThat(second.texts()).containsExactly("its result");
            assertThat(hook.size()).isZero();
            site.ledger().setGroupPaused("hook", "acme", false);
            hook.await(3);
            assertThat(hook.texts()).containsExactly("low", "normal", "high");
        }
    }

    @Test
    void saysWhatIsWrongWithAFile() throws IOException {
        try (Site site = new Site(dir, Database.SQLITE)) {
            Operator operator = new Operator(site);
            Files.writeString(dir.resolve("tasks.jsonl"), "{\"func_name\":\"f\"}\n");
            Files.writeString(
                    dir.resolve("cut.jsonl"),
                    "{\"type\":\"gearsloth\",\"format\":1}\n{\"type\":\"pause\",\"func_name\":\"f\"}\n");

            assertThat(operator.exits(1, "import", "tasks.jsonl").err()).contains("submit --input");
            assertThat(site.sqliteFile()).doesNotExist();
            assertThat(operator.exits(4, "import", "cut.jsonl").err()).contains("cut short after line 2");
            assertThat(site.ledger().paused()).containsExactly("f");
            assertThat(operator.exits(1, "export", "tasks.sqlite").err()).contains("is not an export");
        }
    }

    /** Leaves tasks that wait, are paused, have failed and are under way, a series, a policy and records. */
    private static void useAndKill(Site site, Calls slow) {
        Child daemon = site.start("gearslothd");
        site.worker("quick", job -> job.complete(new byte[] {0, -1}));
        site.worker("failing", job -> job.fail());
        site.ledger().setPaused("held", true);
        site.ledger()
                .setPolicy("slow", Policy.parse(Json.parse("{\"concurrency\":1,\"rate\":\"5/s\"}".getBytes(UTF_8))));
        site.ask(
                Functions.SUBMIT_MANY,
                IntStream.range(0, LATER)
                        .mapToObj(i -> "{'func_name':'later','at':'2500-01-01','payload':" + i + "}")
                        .collect(Collectors.joining(",", "[", "]")));
        site.delay("{'func_name':'report','gearsloth':{'key':'yearly','cron':'0 0 29 2 *'}}");
        site.delay("{'func_name':'held','payload':'ä\\u0000','gearsloth':{'priority':'high','group':'g'}}");
        site.delay("{'func_name':'quick','payload':'" + "x".repeat(100_000) + "'}");
        site.delay("{'func_name':'failing','runner_retry_count':1}");
        site.delay("{'func_name':'slow','payload':'under way'}");
        slow.await(1);
        Await.until(
                "two records",
                () -> site.ledger().history(HistoryQuery.all(), 9).size() == 2);
        daemon.kill();
    }

    private static void interruptAnImport(Site site, String export) {
        Child importing = new Operator(site).start(Map.of(), "import", "-");
        List<String> start = export.lines().limit(700).toList();
        importing.write((String.join("\n", start) + "\n").getBytes(UTF_8));
        Await.until("the first batch", () -> site.stored() > 0 || !importing.isAlive());
        importing.kill();
    }
}
