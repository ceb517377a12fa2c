package org.gearsloth.stores.postgresql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Function;
import org.gearsloth.store.Store;
import org.gearsloth.store.StoreException;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.testkit.Await;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

@Tag(Servers.TAG)
class PostgresqlChecksTest extends StoreCase {
    private final Postgresql server = Postgresql.shared();
    private final String database = server.createDatabase();
    private final Store store = open("postgresql", server.dbopt(database));

    @Test
    void namesAnOldOpenTransaction() throws SQLException {
        check(store);
        try (Connection idle = DriverManager.getConnection(server.url(database) + "&ApplicationName=forgotten");
                Statement statement = idle.createStatement()) {
            statement.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1");
            assertThat(concerns(store)).isEmpty();

            server.sql("SET synchronous_commit = off; DO $$ BEGIN FOR i IN 0.." + PostgresqlChecks.OLD_TRANSACTION_AGE
                    + " LOOP PERFORM txid_current(); COMMIT; END LOOP; END $$");

            assertThat(concerns(store)).singleElement().asString().contains("isFault=false", "forgotten", "open for");
        }
        Await.until("the end of the transaction", () -> concerns(store).isEmpty());
    }

    /** Neither product can be run here, so a function of the same name stands in front of PostgreSQL's own. */
    @ParameterizedTest
    @CsvSource({"CockroachDB CCL v25.1.0, CockroachDB", "PostgreSQL 15.2-YB-2.25.0.0-b0, YugabyteDB"})
    void namesAServerThatOnlyLooksLikePostgresql(String version, String product) {
        shadow("version() RETURNS text", "RETURN '" + version + "'");

        assertThat(concerns(store))
                .anySatisfy(concern -> assertThat(concern.detail()).contains(product, "untested"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"0A000", "22023", "42704", "55P02"})
    void doesNotWaitForAServerThatRejectsItsSettings(String state) {
        shadow("set_config(text, text, boolean) RETURNS text", "RAISE 'unimplemented' USING ERRCODE = '" + state + "'");

        assertThat(assertFails(BROKEN, store)).contains("unimplemented");
    }

    @Test
    void theStopBeforeAWraparoundIsAnOutageAndNoFaultOfTheTask() {
        PostgresqlErrors errors = new PostgresqlErrors("db");
        Function<String, StoreException> from = routine ->
                errors.explain(new PSQLException(new ServerErrorMessage("SERROR\0C54000\0Mno\0R" + routine + "\0")));

        assertThat(from.apply("GetNewTransactionId").kind()).isEqualTo(UNAVAILABLE);
        assertThat(from.apply("index_form_tuple").kind()).isEqualTo(StoreException.Kind.REJECTED);
    }

    @Test
    void theDefaultSchemaIsTheFirstOnThePathEvenIfALaterOneHasTheTables() {
        insert(store, row("in public"));
        server.sql(database, "CREATE SCHEMA " + Postgresql.USER);

        Store second = open("postgresql", server.dbopt(database));

        assertThat(concerns(second))
                .anySatisfy(concern -> assertThat(concern.detail()).contains("schema public has"));
        insert(second, row("in its own"));
        assertThat(ids(second)).containsExactly("in its own");
        assertThat(ids(open("postgresql", with(server.dbopt(database), "'schema':'public'"))))
                .containsExactly("in public");
    }

    private void shadow(String signature, String body) {
        server.sql(
                database,
                "CREATE FUNCTION public." + signature + " LANGUAGE plpgsql AS $$ BEGIN " + body + "; END $$;"
                        + " ALTER DATABASE " + database + " SET search_path = public, pg_catalog");
    }
}
