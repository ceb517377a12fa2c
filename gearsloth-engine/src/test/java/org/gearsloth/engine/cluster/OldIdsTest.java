package org.gearsloth.engine.cluster;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.model.Report;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.MariaDb;
import org.junit.jupiter.api.Test;

/** Reports that name a task by its id in Gearsloth 0.3. */
class OldIdsTest extends OnStores {
    private final MariaDb shared = MariaDb.shared();
    private final String database = shared.createDatabase();

    @Test
    void aCompositeServesWhileOneMemberIsBeingUpgraded() throws SQLException {
        String dbopt = shared.dbopt(database);
        shared.sql("USE " + database + "; CREATE TABLE gearsloth (id INT PRIMARY KEY, at DATETIME, task TEXT);"
                + "INSERT INTO gearsloth SELECT seq, '2020-06-01', '{\"func_name\":\"f\"}' FROM seq_1_to_3");
        ledger("mysql", dbopt).check();
        shared.sql(
                "USE " + database + "; DELETE FROM gearsloth_tasks; DELETE FROM gearsloth_meta WHERE name = 'format';"
                        + "UPDATE gearsloth_meta SET value = '0 0' WHERE name = 'upgrade'");
        Ledger composite = ledger(
                "composite",
                "[{'db':'mysql','db_id':'a','dbopt':" + dbopt + "},{'db':'sqlite','db_id':'b','dbopt':" + fileOption()
                        + "}]");
        Report done = new Report.Done(new TaskRef.Legacy(2, "a"));
        String url = "jdbc:mysql://127.0.0.1:" + MariaDb.shared().port() + "/" + database + "?user=root";
        try (Connection other = DriverManager.getConnection(url);
                Statement statement = other.createStatement()) {
            statement.execute("LOCK TABLES gearsloth_tasks READ");
            composite.check();
            store(composite, task());
            store(composite, task());
            assertThat(composite.apply(List.of(done))).containsExactly(done);
            assertFails(UNAVAILABLE, composite.stores().get(0)::check);
        }

        Await.until("the member", () -> composite.apply(List.of(done)).isEmpty());
        assertThat(ids(composite.stores().get(0))).hasSize(2);
    }

    @Test
    void anIdOfTheOldReleaseEjectsItsTask() {
        sqlite("CREATE TABLE DelayedTasks (id INTEGER PRIMARY KEY, at DATETIME, task BLOB, disabled BOOL);"
                + "INSERT INTO DelayedTasks VALUES (1, '2020-06-01 12:00:00', '{\"func_name\":\"f\"}', 'FALSE');"
                + "INSERT INTO DelayedTasks SELECT 2, at, task, disabled FROM DelayedTasks");
        Ledger ledger = ledger("sqlite", fileOption());
        ledger.check();

        ledger.apply(List.of(new Report.Done(new TaskRef.Legacy(1, null))));

        assertThat(ids(ledger))
                .containsExactly(
                        ledger.find(new TaskRef.Legacy(2, null)).orElseThrow().id());
    }
}
