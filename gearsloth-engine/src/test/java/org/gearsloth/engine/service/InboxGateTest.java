package org.gearsloth.engine.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.mockito.ArgumentMatchers.any;
import static org.mockito.Mockito.mock;
import static org.mockito.Mockito.when;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.IntSupplier;
import org.gearsloth.client.Inbox;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.runtime.Countdown;
import org.gearsloth.store.Snapshot;
import org.gearsloth.task.Task;
import org.gearsloth.task.TaskBuilder;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A request by key sees the inbox rows that were committed before it. */
@Timeout(120)
class InboxGateTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @MethodSource("org.gearsloth.engine.service.ServiceRig#databases")
    void everyKindOfRequestFindsTheRowBehindABacklog(String db) throws SQLException {
        try (ServiceRig rig = new ServiceRig(db, dir);
                Connection application = rig.connect()) {
            commit(application, "status", 1200);
            assertThat(rig.status("{'key':'status'}").join().phase()).isEqualTo(Phase.SCHEDULED);
            commit(application, "cancel", 0);
            assertThat(rig.cancel("{'key':'cancel'}").join().phase()).isEqualTo(Phase.SCHEDULED);
            commit(application, "move", 0);
            assertThat(rig.reschedule("{'key':'move','after':5}").join().phase())
                    .isEqualTo(Phase.SCHEDULED);
            commit(application, "submit", 0);
            String id = rig.store("{'func_name':'second','gearsloth':{'key':'submit'}}");
            assertThat(rig.status("{'id':'" + id + "'}").join().toJson().toString())
                    .contains("\"first\"");
        }
    }

    @ParameterizedTest
    @Tag(Servers.TAG)
    @ValueSource(strings = {"mysql", "postgresql"})
    void aRowThatAnotherInjectorHoldsIsWaitedForButOnlyByRequestsWithAKey(String db) throws SQLException {
        try (ServiceRig rig = new ServiceRig(db, dir);
                Connection other = rig.connect()) {
            hold(rig, other, "held");
            var byKey = rig.status("{'key':'held'}");

            String id = rig.store("{'func_name':'f','after':600}");
            assertThat(rig.status("{'id':'" + id + "','wait':0.2}").join().phase())
                    .isEqualTo(Phase.SCHEDULED);
            assertThat(byKey).isNotDone();

            other.rollback();
            assertThat(byKey.join().phase()).isEqualTo(Phase.SCHEDULED);
        }
    }

    @ParameterizedTest
    @Tag(Servers.TAG)
    @ValueSource(strings = {"mysql", "postgresql"})
    void rowsThatComeLaterAreNotWaitedFor(String db) throws SQLException {
        try (ServiceRig rig = new ServiceRig(db, dir);
                Connection application = rig.connect()) {
            rig.service.stop(Countdown.of(Duration.ofSeconds(10)));
            StoreLedger store = rig.real.stores().get(0);
            commit(application, "old", 0);
            IntSupplier takeAndRefill = () -> {
                int taken = store.drainInbox(1000, true).size();
                commit(application, "new", 0);
                return taken;
            };

            assertThat(InboxCatchUp.await(store, takeAndRefill, Countdown.of(Duration.ofSeconds(30))))
                    .isTrue();
            assertThat(store.read(Snapshot::hasInboxRows)).isTrue();
            assertThat(InboxCatchUp.await(store, () -> 0, Countdown.of(Duration.ofMillis(20))))
                    .isFalse();
        }
    }

    @Test
    void aPlugInNeedsOnlyToSayWhetherItsInboxHasRows() {
        AtomicInteger rows = new AtomicInteger(3);
        Snapshot plain = mock(Snapshot.class);
        when(plain.hasInboxRows()).thenAnswer(call -> rows.get() > 0);
        StoreLedger store = mock(StoreLedger.class);
        when(store.read(any()))
                .thenAnswer(call -> call.<Function<Snapshot, ?>>getArgument(0).apply(plain));
        Countdown time = Countdown.of(Duration.ofSeconds(30));

        assertThat(InboxCatchUp.await(store, rows::getAndDecrement, time)).isTrue();
        assertThat(rows).hasValue(0);

        // An inbox that is refilled as fast as it is read must not shut out every request with a key.
        rows.set(1);
        IntSupplier refilled = () -> {
            LockSupport.parkNanos(10_000_000);
            return 1;
        };
        assertThat(InboxCatchUp.await(store, refilled, time)).isTrue();
    }

    /** Leaves a committed row locked. The service's first poll may take the row before that, so this insists. */
    private static void hold(ServiceRig rig, Connection connection, String key) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            commit(connection, key, 0);
            if (statement.executeUpdate("DELETE FROM gearsloth_inbox") == 0) {
                connection.rollback();
                rig.cancel("{'key':'" + key + "'}").join();
                hold(rig, connection, key);
            }
        }
    }

    /** Commits some rows without a key, and then one with it. */
    private static void commit(Connection connection, String key, int ahead) {
        TaskBuilder task = Task.builder("first").after(Duration.ofHours(1));
        try {
            connection.setAutoCommit(false);
            for (int i = 0; i < ahead; i++) {
                Inbox.submit(connection, task.build());
            }
            Inbox.submit(connection, task.key(key).build());
            connection.commit();
        } catch (SQLException e) {
            throw new AssertionError(e);
        }
    }
}
