package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.store.Row;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class HistoryCommandTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource(names = {"SQLITE", "COMPOSITE"})
    void anEndedTaskIsFoundReadRunAgainAndPurged(Stores store) {
        try (Site site = store.site(dir)) {
            Operator operator = new Operator(site);
            AtomicInteger tries = new AtomicInteger();
            Calls calls = site.worker("mail", job -> {
                if (tries.incrementAndGet() < 3) {
                    job.raise("Refusal " + tries);
                } else {
                    job.complete("Queued as\u001b[2J 17");
                }
            });
            site.start("gearslothd");
            String sent = site.delay(
                    "{'func_name': 'mail', 'payload': 'hello', 'gearsloth': {'key': 'k', 'retry_delay': 0}}");
            site.awaitEmpty();
            String cancelled = site.delay("{'func_name': 'mail', 'payload': 'later', 'after': '1d'}");
            site.ask(Functions.CANCEL, "{'id':'" + cancelled + "'}");

            assertThat(operator.each("id", "history", "--from", "-1h")).containsExactly(cancelled, sent);
            assertThat(operator.run("history", "--key", "k", "--phase", "succeeded", "--function", "mail")
                            .lines())
                    .hasSize(2)
                    .last()
                    .asString()
                    .contains(sent, "Queued as\\u001b[2J 17");
            assertThat(operator.run("show", sent))
                    .containsSubsequence("succeeded", "hello", "Refusal 1", "Refusal 2", "Queued as");

            operator.run("retry", cancelled);
            assertThat(calls.await(4).text()).isEqualTo("later");
            site.awaitEmpty();

            assertThat(operator.run("purge", "--history", "--phase", "succeeded", "--yes"))
                    .isEqualTo("Purged 2 records.\n");
            assertThat(site.ledger().history(HistoryQuery.all(), 9))
                    .extracting(Ended::id)
                    .containsExactly(cancelled);
        }
    }

    @Test
    void aRecordThatIsCutOrWhoseKeyIsTakenDoesNotRunAgain() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            JsonBuilder keyed = Seed.task("mail").putJson("gearsloth", "{\"key\":\"k\",\"on_conflict\":\"replace\"}");
            List<String> ids = Seed.store(
                    site,
                    Seed.scheduled(Seed.task("mail").put("payload", "x".repeat(70_000)), Seed.HOUR),
                    Seed.scheduled(keyed, Seed.HOUR));
            ids.forEach(id -> site.ledger().cancel(new TaskRef.ById(id)));
            List<String> newer = Seed.store(site, Seed.scheduled(keyed, Seed.HOUR));

            assertThat(operator.exits(1, "retry", ids.get(0)).err()).contains("only the first 64 KiB");
            assertThat(operator.exits(1, "retry", ids.get(1)).err()).contains("now belongs to task " + newer.get(0));
            assertThat(operator.exits(5, "purge", "--history").err()).contains("Purge 2 records?");
            assertThat(operator.exits(0, "history", "--limit", "1").err()).contains("This is the latest task;");

            assertThat(Seed.stored(site)).extracting(Row::id).isEqualTo(newer);
        }
    }
}
