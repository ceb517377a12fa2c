package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.gearsloth.system.Site;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What the command says of the groups that hold tasks back. */
class GroupCommandTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "MYSQL"})
    void anOrderedGroupThatIsStuckIsNamedWithTheTaskThatItIsBehind(Stores store) {
        try (Site site = store.site(dir)) {
            Operator operator = new Operator(site);
            site.worker("hook", job -> {
                if (job.payload().text().equals("bad")) {
                    job.raise("Endpoint down");
                } else {
                    job.complete();
                }
            });
            operator.run("policy", "hook", "--ordered");
            site.ledger().setGroupPaused("hook", "held", true);
            site.ledger().setGroupPaused("hook", "idle", true);
            site.start("gearslothd");
            String first = site.delay(task("hook", "acme", "bad"));
            String second = site.delay(task("hook", "acme", "good"));
            site.delay(task("hook", "acme", "good"));
            site.delay(task("hook", "held", "good"));
            site.await(first, "retrying");

            assertThat(operator.rows(0, "show", second)).contains("Group acme", "Held ordered, behind task " + first);
            assertThat(operator.rows(0, "stats", "--function", "hook").stream()
                            .map(row -> row.replaceAll(" \\d+s ", " AGE ")))
                    .endsWith(
                            "GROUP WAITING OLDEST REASON",
                            "acme 2 AGE ordered, behind task " + first,
                            "held 1 AGE group paused",
                            "idle 0 - group paused");
            assertThat(operator.faults("--late", "100ms"))
                    .singleElement()
                    .asString()
                    .contains("group acme of hook | Stuck behind task " + first, "2 tasks waiting", "Endpoint down");

            operator.run("cancel", first);
            site.await(second, "succeeded");
            assertThat(operator.faults("--late", "100ms")).isEmpty();
        }
    }

    @Test
    void waitingForARateOfItsOwnIsNoFault() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            operator.run("policy", "mail", "--rate", "1/h");
            operator.run("policy", "hook", "--group-rate", "1/h");
            site.start("gearslothd");
            for (String function : List.of("mail", "hook")) {
                site.worker(function);
                site.await(site.delay(task(function, "acme", "first")), "succeeded");
                site.delay(task(function, "acme", "second"));
            }

            assertThat(operator.rows(0, "check", "--late", "0"))
                    .filteredOn(row -> row.matches("note function .* with 1 task waiting for its own rate"))
                    .hasSize(2);
            assertThat(operator.object("stats", "--function", "hook")
                            .get("groups")
                            .toString())
                    .contains("\"held_by\":\"group_rate\"");
        }
    }

    private static String task(String function, String group, String payload) {
        return "{'func_name': '%s', 'payload': '%s', 'gearsloth': {'group': '%s'}}".formatted(function, payload, group);
    }
}
