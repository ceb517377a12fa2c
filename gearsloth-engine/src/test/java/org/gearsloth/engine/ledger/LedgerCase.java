package org.gearsloth.engine.ledger;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import org.gearsloth.config.Options;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.policy.StoreSettings;
import org.gearsloth.stores.sqlite.SqliteAdapter;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test an empty store, a desk at it, and a clock. */
abstract class LedgerCase {
    private static final List<String> TABLES = List.of(
            "tasks", "paused", "inbox", "history", "history_tags", "history_counts", "policies", "groups", "lookup");

    final SetClock clock = new SetClock();
    final long start = clock.millis();
    private final List<Ledger> opened = new ArrayList<>();
    final StoreKind kind;
    Desk desk;
    Ledger ledger;

    @TempDir
    Path dir;

    LedgerCase(StoreKind kind) {
        this.kind = kind;
    }

    @BeforeEach
    void openEmpty() throws SQLException {
        desk = open("");
        ledger = desk.ledger();
        for (String url : kind.urls(dir)) {
            if (!url.startsWith("jdbc:sqlite:")) {
                try (Connection connection = DriverManager.getConnection(url);
                        Statement sql = connection.createStatement()) {
                    connection.setAutoCommit(false);
                    for (String table : TABLES) {
                        sql.execute("DELETE FROM gearsloth_" + table);
                    }
                    connection.commit();
                }
            }
        }
    }

    @AfterEach
    void close() {
        opened.forEach(Ledger::close);
    }

    /** Opens the same store once more, as another process would. */
    Desk open(String tuning) {
        Options options = Options.parse("dbopt", kind.dbopt(dir, Desk.json(tuning)));
        // The slave cannot be checked before it has the tables, which the master gets on first use.
        Desk another = own(kind == StoreKind.PLAIN ? plain(options) : Ledgers.open(kind.db(), options, clock, true));
        another.ledger().stores().forEach(StoreLedger::paused);
        return another;
    }

    private Ledger plain(Options options) {
        PlainStore store = new PlainStore(new SqliteAdapter().open(StoreSettings.strip(options), true));
        return new StoreLedger("plain", store, StoreSettings.of(options, StoreSettings.DEFAULT), clock);
    }

    /** A store without history forgets a task at its end. */
    void assertEnded(String id, Phase phase) {
        assertThat(desk.phase(id)).as(id).isEqualTo(kind == StoreKind.PLAIN ? Phase.UNKNOWN : phase);
    }

    Desk own(Ledger another) {
        opened.add(another);
        return new Desk(another, clock);
    }

    /** Commits rows to the inbox of one of the ledger's databases. */
    void post(int shard, List<String> tasks) throws SQLException {
        try (Connection connection = DriverManager.getConnection(kind.urls(dir).get(shard));
                PreparedStatement insert =
                        connection.prepareStatement("INSERT INTO gearsloth_inbox (task) VALUES (?)")) {
            connection.setAutoCommit(false);
            for (String task : tasks) {
                insert.setString(1, Desk.json(task));
                insert.executeUpdate();
            }
            connection.commit();
        }
    }

    void post(String... tasks) throws SQLException {
        post(0, List.of(tasks));
    }
}
