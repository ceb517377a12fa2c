package org.gearsloth.system.admin;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.gearsloth.engine.policy.Policy;
import org.gearsloth.system.Site;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApplyTest {
    private static final String FILE = """
            {"functions": {"send-mail": {"rate": "100/m", "backoff": {"factor": 3}}},
             "schedules": {"nightly": {"func_name": "report", "payload": {"b": 1.50, "a": "é"},
                                       "gearsloth": {"cron": "30 3 * * *", "overlap": "skip"}}}}
            """;

    @TempDir
    Path dir;

    @Test
    void whatTheListsGiveBackAppliesAsNoChange() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            Files.writeString(dir.resolve("site.json"), FILE.replace("\n", "\r\n"), UTF_16);

            assertThat(operator.run("apply", "site.json", "--dry-run"))
                    .containsPattern("add +schedule +nightly .*cron \"30 3 \\* \\* \\*\"")
                    .endsWith("2 changes to make; 0 unchanged.\n");
            assertThat(site.stored()).isZero();
            assertThat(operator.each("action", "apply", "site.json")).containsExactly("add", "add");

            JsonObject listed = operator.object("policy");
            listed.add("schedules", operator.object("series").get("schedules"));
            assertThat(listed).isEqualTo(JsonParser.parseString(FILE));
            Files.writeString(dir.resolve("listed.json"), listed.toString());
            assertThat(operator.run("apply", "listed.json", "--prune")).isEqualTo("No changes made; 2 unchanged.\n");
            assertThat(operator.run("preview", "--key", "nightly", "--json")
                            .lines()
                            .filter(line -> line.contains("T03:30:00")))
                    .hasSize(5);
        }
    }

    @Test
    void aMistakeAtTheEndOfAFileChangesNothing() throws IOException {
        try (Site site = Stores.SQLITE.site(dir)) {
            Files.writeString(dir.resolve("site.json"), FILE.replace("overlap", "overlpa"));

            assertThat(new Operator(site).exits(1, "apply", "site.json").err())
                    .contains("site.json: line 3", "the nearest known key is \"overlap\"");

            assertThat(site.ledger().policies().stored()).isEmpty();
        }
    }

    @Test
    void aPolicyIsSetInPartsAndCleared() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            operator.run("policy", "mail", "--concurrency", "10", "--no-history");
            assertThat(operator.exits(2, "policy", "mail", "--deliveries", "0", "--concurrency", "3")
                            .err())
                    .contains("--deliveries must be a whole number of at least 1, such as 10");

            assertThat(operator.run("policy", "mail", "--rate", "100/m", "--timeout", "5m"))
                    .endsWith("mail      --concurrency 10 --no-history --rate 100/m --timeout 5m\n");

            operator.run("policy", "mail", "--clear");
            assertThat(site.ledger().policies().stored()).isEmpty();
        }
    }

    @Test
    void groupSettingsAreTurnedOnAndOffAndNonsenseChangesNothing() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            assertThat(operator.run("policy", "hook", "--ordered", "--group-rate", "5/s", "--group-burst", "2"))
                    .endsWith("--group-rate 5/s --group-burst 2 --ordered\n");
            Map<String, Policy> before = site.ledger().policies().stored();

            assertThat(operator.exits(2, "policy", "hook", "--group-concurrency", "2")
                            .err())
                    .contains("--no-ordered --group-concurrency 2");
            assertThat(operator.exits(2, "policy", "hook", "--no-fair").err()).contains("--group-rate none");
            assertThat(operator.exits(2, "policy", "--default", "--rate", "5/s").err())
                    .contains("takes no limits", "as in");
            assertThat(site.ledger().policies().stored()).isEqualTo(before);

            assertThat(operator.run("policy", "hook", "--no-ordered", "--group-rate", "none", "--fair"))
                    .endsWith("hook      --fair\n");
        }
    }

    @Test
    void theDefaultPolicyIsAppliedListedMovedAndPruned(@TempDir Path otherDir) throws IOException {
        try (Site site = Stores.SQLITE.site(dir);
                Site other = Stores.SQLITE.site(otherDir)) {
            Operator operator = new Operator(site);
            operator.run("policy", "mail", "--deliveries", "3");
            Files.writeString(dir.resolve("site.json"), """
                    {"default": {"timeout": "5m", "history": false}, "functions": {"mail": {"deliveries": 3}}}""");

            assertThat(operator.run("apply", "site.json"))
                    .containsPattern("add +default +policy")
                    .endsWith("1 change made; 1 unchanged.\n");
            assertThat(operator.object("policy").get("default").toString()).contains("\"timeout\":\"5m\"");
            operator.run("policy", "mail", "--history");
            assertThat(site.ledger().policies().of("mail").history()).isTrue();

            operator.run("export", "all.jsonl");
            new Operator(other).run("import", dir.resolve("all.jsonl").toString());
            assertThat(other.ledger().policies().of("any").defaults().timeoutMillis())
                    .isEqualTo(300_000);

            Files.writeString(dir.resolve("site.json"), "{\"functions\": {\"mail\": {\"deliveries\": 3}}}");
            assertThat(operator.run("apply", "site.json", "--prune")).containsPattern("remove +default +policy");
            assertThat(site.ledger().policies().stored()).containsOnlyKeys("mail");
        }
    }
}
