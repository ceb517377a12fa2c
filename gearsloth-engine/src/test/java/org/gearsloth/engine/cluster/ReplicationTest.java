package org.gearsloth.engine.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.Offer;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ReplicationTest extends OnStores {
    private static MariaDb master;
    private static MariaDb slave;

    private String database;
    private Ledger ledger;

    @BeforeAll
    static void start() {
        master = MariaDb.startMaster();
        slave = master.startSlave();
    }

    @AfterAll
    static void stop() {
        slave.close();
        master.close();
    }

    @BeforeEach
    void open() {
        slave.sql("START SLAVE");
        database = master.createDatabase();
        ledger("mysql", master.dbopt(database)).check();
        awaitSlave();
        ledger = ledger("mysql", "{'master':" + master.dbopt(database) + ",'slave':" + slave.dbopt(database) + "}");
        ledger.check();
    }

    @Test
    void anAcknowledgedBatchIsOnTheSlave() {
        List<SubmitResult> outcomes =
                ledger.add(IntStream.range(0, 100).mapToObj(i -> task()).toList());

        assertThat(outcomes).allMatch(SubmitResult.Stored.class::isInstance);
        assertThat(slave.sql("SELECT COUNT(*) FROM " + database + ".gearsloth_tasks WHERE lane = ''"))
                .isEqualTo("100");
    }

    @Test
    void whileReplicationIsStoppedATaskNeitherRunsNorStays() {
        slave.sql("STOP SLAVE");

        CompletableFuture<SubmitResult> adding = aside(() -> add(ledger, task()));
        Await.until("the write", () -> adding.isDone() || !ids(ledger).isEmpty());
        assertThat(ledger.stores()
                        .get(0)
                        .claimer(TaskIds::nonce)
                        .take(Claim.Request.of(Set.of()), Offer.LEASES)
                        .dispatches())
                .isEmpty();
        SubmitResult.Postponed outcome = postponed(adding.join());

        assertThat(outcome.reason()).contains("did not reach the slave");
        assertThat(outcome.retry().inDoubt()).isFalse();
        assertThat(ids(ledger)).isEmpty();

        slave.sql("START SLAVE");
        awaitSlave();
        String id = store(ledger, outcome.retry());
        assertThat(ids(ledger)).containsExactly(id);
    }

    @Test
    void aRowOfAnEarlierTryDoesNotSpeakForALargerBatch() {
        Submission first = task();
        stage(first, 1);
        awaitSlave();
        slave.sql("STOP SLAVE");

        assertThat(ledger.add(List.of(first, task()))).allMatch(SubmitResult.Postponed.class::isInstance);
    }

    @Test
    void aTaskInDoubtThatWasDisabledAsAnOrphanIsStillStored() {
        Submission task = task();
        stage(task, System.currentTimeMillis() - Duration.ofMinutes(2).toMillis());
        stage(task(), System.currentTimeMillis());
        ledger.stores().get(0).disableOrphans();
        assertThat(rows(ledger, Query.all().inStates(State.DISABLED)))
                .extracting(Row::id)
                .isEqualTo(task.ids());

        String id = store(ledger, new Submission(task.tasks(), "mysql"));

        assertThat(rows(ledger, Query.live())).extracting(Row::id).containsExactly(id);
    }

    private void stage(Submission task, long at) {
        Row row = TaskCodec.encode(task.tasks().get(0).task()).row();
        Store store = mysql(master.dbopt(database));
        store.write(transaction -> {
            transaction.insert(List.of(row.with(row.progress().withDue(at).withState(State.STAGED))));
            return true;
        });
    }

    private static void awaitSlave() {
        String place = master.sql("SELECT @@gtid_binlog_pos");
        assertThat(slave.sql("SELECT MASTER_GTID_WAIT('" + place + "', 50)")).isEqualTo("0");
    }
}
