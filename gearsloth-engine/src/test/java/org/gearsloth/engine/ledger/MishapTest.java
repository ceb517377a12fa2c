package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.gearsloth.config.Options;
import org.gearsloth.engine.claim.Claim;
import org.gearsloth.engine.claim.Claimer;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.Submission;
import org.gearsloth.engine.submit.SubmitResult;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.Snapshot;
import org.gearsloth.store.State;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.store.Transaction;
import org.gearsloth.stores.mysql.MysqlAdapter;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Commits whose answer is lost and rows that the server rejects, with another process acting right afterwards. */
@Tag(Servers.TAG)
class MishapTest extends LedgerCase {
    private static final String KEY = "'gearsloth':{'key':'k'}";
    private static final String TOO_LARGE =
            "{'func_name':'f','payload':'" + "x".repeat(StoreKind.MAX_PACKET_BYTES - 4000) + "'}";

    private final Unsteady store = new Unsteady();
    private Desk unlucky;

    MishapTest() {
        super(StoreKind.REPLICATED);
    }

    @BeforeEach
    void openUnsteady() {
        unlucky = own(new StoreLedger("unsteady", store, StoreSettings.DEFAULT, clock));
    }

    @Test
    void aCancelInDoubtSparesTheNextHolderOfTheKey() {
        String id = desk.add(KEY + ",'after':60");
        store.doubt(true, () -> desk.add(KEY));

        Row cancelled = TaskCodec.encode(
                        unlucky.ledger().cancel(Desk.key("k")).orElseThrow().task())
                .row();

        assertThat(cancelled.id()).isEqualTo(id);
        assertThat(cancelled.progress().state()).isEqualTo(State.SCHEDULED);
        assertThat(desk.ids()).singleElement().isNotEqualTo(id);
    }

    @Test
    void aCancelThatDidNotCommitIsRepeated() {
        String id = desk.add("");
        store.doubt(false, desk::claim);

        assertThat(unlucky.ledger().cancel(Desk.id(id)).orElseThrow().state()).isEqualTo(State.RUNNING);
        assertThat(desk.rows()).isEmpty();
    }

    @Test
    void aTaskThatRanDuringTheDoubtIsNotCalledScheduled() {
        String id = desk.add("");
        store.doubt(false, () -> desk.claimIds().forEach(desk::eject));

        assertThat(unlucky.ledger().cancel(Desk.id(id)).orElseThrow().state()).isEqualTo(State.RUNNING);
    }

    @Test
    void aRescheduleInDoubtDoesNotRunTheTaskTwice() {
        String id = desk.add("'after':60");
        store.doubt(true, () -> assertThat(desk.claimIds()).containsExactly(id));

        assertThat(unlucky.ledger().reschedule(Desk.id(id), start).orElseThrow().id())
                .isEqualTo(id);
        assertThat(desk.claim()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aRescheduleInDoubtAnswersWithTheNewId(boolean committed) {
        String id = desk.add("");
        desk.claim();
        store.doubt(committed, () -> {});

        Row moved = TaskCodec.encode(unlucky.ledger()
                        .reschedule(Desk.id(id), start + 1000)
                        .orElseThrow()
                        .task())
                .row();

        assertThat(desk.ids()).containsExactly(moved.id()).doesNotContain(id);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aSubmitInDoubtIsStoredOnce(boolean committed) {
        store.doubt(committed, () -> {});

        List<String> ids = unlucky.addAll("{'func_name':'f'}", "{'func_name':'f'," + KEY + "}");

        assertThat(desk.ids()).isEqualTo(ids);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void ofTwoReplacementsInDoubtTheLaterStays(boolean committed) {
        String task = "{'func_name':'f','gearsloth':{'key':'k','on_conflict':'replace'}}";
        Submission later = unlucky.submission(task);
        store.doubt(committed, () -> {});

        List<SubmitResult> doubted = unlucky.ledger().add(List.of(unlucky.submission(task), later));
        List<SubmitResult> retried = unlucky.ledger()
                .add(doubted.stream()
                        .map(outcome -> ((SubmitResult.Postponed) outcome).retry())
                        .toList());

        assertThat(retried).hasOnlyElementsOfType(SubmitResult.Stored.class);
        assertThat(desk.ids()).containsExactly(later.tasks().get(0).id());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void anAdaptersOwnExceptionCountsAsDoubt(boolean committed) {
        Runnable fault = () -> {
            throw new IllegalStateException("a faulty adapter");
        };
        Submission task = desk.submission("{'func_name':'f'}");

        store.doubt(committed, fault);
        assertThat(unlucky.ledger().add(List.of(task)))
                .singleElement()
                .isInstanceOfSatisfying(
                        SubmitResult.Postponed.class,
                        postponed -> assertThat(postponed.retry().inDoubt()).isTrue());
        desk.ids().forEach(desk::eject);

        store.doubt(committed, fault);
        assertThat(unlucky.ledger().add(List.of(task, desk.submission("{'func_name':'g'}"))))
                .hasExactlyElementsOfTypes(SubmitResult.Stored.class, SubmitResult.Stored.class);
        assertThat(desk.rows()).hasSize(2);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLastDeliveryInDoubtIsStillSent(boolean committed) {
        String id = desk.add("'runner_retry_count':1");
        Claimer claims = unlucky.ledger().stores().get(0).claimer(TaskIds::nonce);
        store.doubt(committed, () -> desk.report(Desk.failed(Desk.id(id), "a late error")));

        assertThatThrownBy(() -> claims.take(Claim.Request.of(Set.of()), Offer.LEASES))
                .isInstanceOf(StoreException.class);

        assertThat(claims.take(Claim.Request.of(Set.of()), Offer.LEASES).dispatches())
                .hasSize(committed ? 1 : 0);
        assertThat(claims.take(Claim.Request.of(Set.of()), Offer.LEASES).dispatches())
                .hasSize(committed ? 0 : 1);
    }

    @Test
    void aRejectedTaskTakesItsOwnRequestWithItAndNoOther() {
        String plain = "{'func_name':'f'}";

        List<SubmitResult> outcomes =
                ledger.add(List.of(desk.submission(plain), desk.submission(plain, TOO_LARGE), desk.submission(plain)));

        assertThat(outcomes)
                .hasExactlyElementsOfTypes(
                        SubmitResult.Stored.class, SubmitResult.Refused.class, SubmitResult.Stored.class);
        assertThat(desk.rows()).hasSize(2);
    }

    @Test
    void salvagingAnInboxRowCutsNoOtherShort() throws SQLException {
        post(TOO_LARGE, "{'func_name':'f','payload':'" + "y".repeat(100_000) + "'}");
        // The first rejection is of the batch, and the second of the row alone.
        store.afterRejection = () -> store.afterRejection = desk::drainInbox;

        assertThat(unlucky.drainInbox()).hasSize(1);

        assertThat(desk.deliver().get("payload").getAsString()).hasSize(100_000);
        assertThat(desk.rows(Query.all().inStates(State.DISABLED), 9))
                .singleElement()
                .satisfies(row -> assertThat(row.progress().lastError()).contains("max_allowed_packet"));
    }

    /** A real store, whose next commit can be put in doubt. */
    private static final class Unsteady implements Store {
        private final Store real = new MysqlAdapter().open(Options.parse("dbopt", StoreKind.masterDbopt()), true);
        private Runnable afterRejection = () -> {};
        private Runnable duringDoubt;
        private boolean commits;

        void doubt(boolean committed, Runnable meanwhile) {
            commits = committed;
            duringDoubt = meanwhile;
        }

        @Override
        public <T> T write(Function<Transaction, T> work) {
            StoreException doubt = new StoreException(StoreException.Kind.IN_DOUBT, "the answer was lost", null);
            try {
                T result = real.write(transaction -> {
                    T done = work.apply(transaction);
                    if (duringDoubt != null && !commits) {
                        throw doubt;
                    }
                    return done;
                });
                if (duringDoubt != null) {
                    throw doubt;
                }
                return result;
            } catch (StoreException e) {
                Runnable meanwhile = e.kind() == StoreException.Kind.IN_DOUBT ? duringDoubt : afterRejection;
                duringDoubt = null;
                meanwhile.run();
                throw e;
            }
        }

        @Override
        public <T> T read(Function<Snapshot, T> work) {
            return real.read(work);
        }

        @Override
        public void close() {
            real.close();
        }
    }
}
