package org.gearsloth.engine.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.gearsloth.engine.storage.TaskCodec;
import org.gearsloth.engine.submit.InboxBatch;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.store.State;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** Scheduling by SQL, on every kind of store. */
@ParameterizedClass
@MethodSource("org.gearsloth.engine.ledger.StoreKind#available")
class InboxTest extends LedgerCase {

    InboxTest(StoreKind kind) {
        super(kind);
    }

    @Test
    void onlyACommittedRowBecomesATask() throws SQLException {
        for (String url : kind.urls(dir)) {
            try (Connection application = DriverManager.getConnection(url);
                    Statement sql = application.createStatement()) {
                String insert = "INSERT INTO gearsloth_inbox (task) VALUES ('{\"func_name\":\"pää 🦥\",\"after\":60}')";
                application.setAutoCommit(false);
                sql.execute(insert);
                application.rollback();
                sql.execute(insert);
                assertThat(desk.drainInbox()).isEmpty();
                application.commit();
            }
            assertThat(desk.drainInbox()).hasSize(1);
        }

        assertThat(desk.drainInbox()).isEmpty();
        assertThat(desk.rows())
                .hasSameSizeAs(kind.urls(dir))
                .allMatch(
                        row -> row.function().equals("pää 🦥") && row.progress().due() == start + 60_001);
    }

    @Test
    void aBadRowBecomesADisabledTaskWithTheReason() throws SQLException {
        post("", "[]", "{'func_name':'f'}", "{'func_name':'f','at':'soon'}", "{'func_name':'f','payload_base64':'?'}");

        List<Row> rows = desk.drainInbox();

        assertThat(desk.claimIds()).containsExactly(rows.get(2).id());
        assertThat(desk.rows(Query.all().inStates(State.DISABLED), 9))
                .extracting(row -> row.progress().lastError())
                .satisfiesExactly(
                        error -> assertThat(error).contains("Invalid JSON"),
                        error -> assertThat(error).contains("JSON object"),
                        error -> assertThat(error).contains("soon"),
                        error -> assertThat(error).contains("Base64"));
        assertThat(ledger.json(Desk.id(rows.get(1).id()))).hasValue("[]".getBytes(UTF_8));
        assertThatThrownBy(() -> ledger.reschedule(Desk.id(rows.get(4).id()), start))
                .hasMessageContaining("Base64");
        ledger.reschedule(Desk.id(rows.get(3).id()), start);
        assertThat(desk.claimIds()).containsExactly(rows.get(3).id());
    }

    @Test
    void aRowOverTheLimitIsKeptInPart() throws SQLException {
        post("{'func_name':'f','payload':'" + "x".repeat(200) + "'}", "{'func_name':'f'}");
        StoreLedger shard = ledger.stores().get(0);

        Row large = TaskCodec.encode(shard.drainInbox(100, true).get(0).task().task())
                .row();

        assertThat(desk.progress(large.id()).lastError()).contains("230 bytes", "limit is 100");
        assertThat(shard.drainInbox(100, true)).extracting(InboxBatch.Taken::id).isEqualTo(desk.claimIds());
    }

    @Test
    void keysWorkAsInASubmit() throws SQLException {
        String holder = desk.add("'gearsloth':{'key':'k'}");

        post("{'func_name':'f','gearsloth':{'key':'k'}}");
        assertThat(desk.drainInbox()).extracting(Row::id).containsExactly(holder);
        post("{'func_name':'g','gearsloth':{'key':'k','on_conflict':'replace'}}");
        desk.drainInbox();

        assertThat(desk.rows()).extracting(Row::function).containsExactly("g");
    }

    @Test
    void aShardThatMayHoldNoKeysLetsNoneIn() throws SQLException {
        post("{'func_name':'f','gearsloth':{'key':'k'}}");

        String id = ledger.stores().get(0).drainInbox(1000, false).get(0).id();

        assertThat(desk.progress(id).lastError()).contains("db_id sorts first");
        assertThatThrownBy(() -> ledger.reschedule(Desk.id(id), start)).hasMessageContaining("submit it again");
        assertThat(ledger.find(Desk.key("k"))).isEmpty();
    }
}
