package org.gearsloth.system.admin;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.gearsloth.store.Query;
import org.gearsloth.store.Row;
import org.gearsloth.system.Calls;
import org.gearsloth.system.Site;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Child;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class PauseTest {
    private static final int PILE = 600;

    @TempDir
    Path dir;

    @ParameterizedTest
    @EnumSource
    void aPauseHoldsForEveryRunnerOverARestartAndSpendsNothing(Stores store) {
        try (Site site = store.site(dir)) {
            Operator operator = new Operator(site);
            Calls held = site.worker("held");
            Calls other = site.worker("other");
            Child first = site.start("gearslothd");
            site.start("gearsloth-runner");
            assertThat(operator.run("pause", "held")).isEqualTo("Paused held.\n");

            String task = "{'func_name': 'held', 'runner_retry_count': 1, 'runner_retry_timeout': 600}";
            site.ask(Functions.SUBMIT_MANY, Collections.nCopies(PILE, task).toString());
            site.delay("{'func_name': 'other'}");
            other.await(1);
            Await.until("the other task's ejection", () -> site.stored() == PILE);
            assertThat(first.terminate()).isZero();
            site.start("gearslothd");
            site.delay("{'func_name': 'other'}");
            other.await(2);

            // Runners never read a parked row, so the pile costs other functions nothing.
            Await.until(
                    "the pile to be set aside",
                    () -> site.rows(Query.live().whereParked(false), 1).isEmpty());
            assertThat(held.size()).isZero();
            assertThat(Seed.stored(site))
                    .hasSize(PILE)
                    .extracting(Row::progress)
                    .allMatch(progress -> progress.deliveries() == 0 && progress.remaining() == 1);

            assertThat(operator.run("resume", "held")).isEqualTo("Resumed held.\n");
            held.await(PILE);
            site.awaitEmpty();
            assertThat(held.size()).isEqualTo(PILE);
        }
    }

    @Test
    void itWaitsItsTurnAtALockedDatabase() throws SQLException {
        try (Site site = Stores.SQLITE.site(dir);
                Connection other = DriverManager.getConnection("jdbc:sqlite:" + site.sqliteFile());
                Statement lock = other.createStatement()) {
            lock.execute("BEGIN IMMEDIATE");
            Child pause = new Operator(site).start(Map.of(), "pause", "mail");
            // A line of progress comes each second, and the store gives up on a lock after one.
            Await.until("a long wait", () -> pause.err().lines().count() >= 3 || !pause.isAlive());
            lock.execute("COMMIT");

            Operator.ended(0, pause);
            assertThat(site.ledger().paused()).containsExactly("mail");
        }
    }

    @Test
    void resumingKeepsEachTasksTime() {
        try (Site site = Stores.SQLITE.site(dir)) {
            Operator operator = new Operator(site);
            List<Row> rows = Seed.many(600, "mail", Seed.HOUR);
            Seed.store(site, rows);

            operator.run("pause", "mail");
            assertThat(site.ledger().paused()).containsExactly("mail");
            operator.run("resume", "mail");
            assertThat(Seed.stored(site))
                    .hasSize(600)
                    .extracting(Row::progress)
                    .containsOnly(rows.get(0).progress());
        }
    }
}
