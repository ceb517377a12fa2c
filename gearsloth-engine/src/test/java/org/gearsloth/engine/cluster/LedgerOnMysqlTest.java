package org.gearsloth.engine.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Clock;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.gearsloth.testkit.Proxy;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LedgerOnMysqlTest extends OnStores {
    private final MariaDb shared = MariaDb.shared();
    private final String database = shared.createDatabase();
    private final Proxy proxy = own(Proxy.to(shared.port()));
    private final String proxied = with(shared.dbopt(database), "'port':" + proxy.port());

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCommitWhoseAnswerIsLostIsInDoubtAndThenStoredOnce(boolean arrives) {
        Ledger ledger = ledger("mysql", proxied);
        String first = store(ledger, task());
        proxy.refuse(true);
        if (arrives) {
            proxy.cutAfter("COMMIT".getBytes(UTF_8));
        } else {
            proxy.cutBefore("COMMIT".getBytes(UTF_8));
        }

        Submission retry = postponed(add(ledger, task())).retry();

        assertThat(retry.inDoubt()).isTrue();
        assertThat(postponed(add(ledger, retry)).retry().inDoubt()).isTrue();
        proxy.refuse(false);
        Await.until("the server's side", () -> ids(ledger).size() == (arrives ? 2 : 1));
        String second = store(ledger, retry);
        assertThat(ids(ledger)).containsExactlyInAnyOrder(first, second);
    }

    @Test
    void livesWithinTheServersLimits() {
        MariaDb small = own(
                MariaDb.start("--innodb-file-per-table=0", "--innodb-data-file-path=ibdata1:12M:autoextend:max:20M"));
        String dbopt = small.dbopt(small.createDatabase());
        String old = store(ledger("mysql", dbopt), taskOf(1_500_000));
        small.sql("SET GLOBAL max_allowed_packet = 1048576");
        Ledger ledger = ledger("mysql", dbopt);
        assertThat(ledger.json(new TaskRef.ById(old)).orElseThrow().length).isGreaterThan(1_500_000);

        List<SubmitResult> outcomes = ledger.add(List.of(task(), taskOf(1 << 20), taskOf(1_000_000)));
        assertThat(outcomes.get(0)).isInstanceOf(SubmitResult.Stored.class);
        assertThat(((SubmitResult.Refused) outcomes.get(1)).reason()).contains("max_allowed_packet of 1048576");
        assertThat(outcomes.get(2)).isInstanceOf(SubmitResult.Stored.class);

        List<String> acknowledged = new ArrayList<>(ids(ledger));
        SubmitResult last = add(ledger, taskOf(900_000));
        while (last instanceof SubmitResult.Stored stored && acknowledged.size() < 30) {
            acknowledged.addAll(stored.ids());
            last = add(ledger, taskOf(900_000));
        }
        assertThat(postponed(last).reason()).contains("is full");
        assertThat(ids(ledger)).containsExactlyInAnyOrderElementsOf(acknowledged);
    }

    @Test
    void aReadIsOneStatementAndABatchFew() {
        // On a clock that stands still, the policies are read only once.
        Clock clock = Clock.fixed(Instant.now().plusSeconds(3600), ZoneOffset.UTC);
        Ledger ledger = own(Ledgers.open("mysql", options(shared.dbopt(database)), clock, true));
        Claimer claims = ledger.stores().get(0).claimer(TaskIds::nonce);
        store(ledger, task());
        List<Submission> batch = IntStream.range(0, 300).mapToObj(i -> task()).toList();

        assertThat(statements(() -> claims.nextDue(Long.MIN_VALUE))).containsExactly("SELECT");
        assertThat(statements(() -> ledger.add(batch))).containsExactly("SELECT", "INSERT", "COMMIT");
        assertThat(statements(() -> ledger.apply(batch.stream()
                        .<Report>map(task ->
                                new Report.Done(new TaskRef.ById(task.ids().get(0))))
                        .toList())))
                .containsOnlyOnce("DELETE", "COMMIT")
                .hasSizeLessThan(10);
        shared.sql("USE " + database
                + "; INSERT INTO gearsloth_inbox (task) SELECT '{\"func_name\":\"f\"}' FROM seq_1_to_300");
        assertThat(statements(() -> assertThat(ledger.stores().get(0).drainInbox(1 << 20, true))
                        .hasSize(300)))
                .hasSizeLessThan(10);
    }

    /** The first word of each statement that the call sends. */
    private List<String> statements(Runnable call) {
        shared.sql("TRUNCATE mysql.general_log; SET GLOBAL log_output = 'TABLE', general_log = 1");
        try {
            call.run();
        } finally {
            shared.sql("SET GLOBAL general_log = 0");
        }
        return shared.sql("SELECT SUBSTRING_INDEX(argument, ' ', 1) FROM mysql.general_log WHERE thread_id IN"
                        + " (SELECT id FROM information_schema.processlist WHERE db = '" + database + "')"
                        + " AND command_type <> 'Ping'")
                .lines()
                .toList();
    }
}
