package org.gearsloth.stores.postgresql;

import static org.assertj.core.api.Assertions.assertThat;

import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.gearsloth.stores.sql.migration.Database;
import org.gearsloth.testkit.Postgresql;
import org.gearsloth.testkit.Servers;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A table that was empty at its last vacuum looks empty to the planner, however much has arrived since. */
@Tag(Servers.TAG)
class PostgresqlPlansTest extends StoreCase {
    private static final String FILL = """
            INSERT INTO gearsloth_tasks (due, first_due, first_run, deliveries, remaining, size, state, id, func, lane)
              SELECT 0, 0, 0, 0, 0, 0, 0, n::text::bytea, 'f', '' FROM generate_series(1, 5000) AS n;
            INSERT INTO gearsloth_history
              SELECT 0, 0, 0, 0, 0, 0, 0, 0, 0, n::text::bytea, 'f' FROM generate_series(1, 5000) AS n""";

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            tasks WHERE id = '7'                                           | tasks_pkey
            tasks WHERE id = ANY ('{7,8,9}') FOR UPDATE                    | tasks_pkey
            tasks WHERE lane = '' AND due <= 5                             | tasks_by_due
            tasks WHERE lane > 'G' AND lane < 'H'                          | tasks_by_due
            history WHERE id = '7'                                         | history_pkey
            history WHERE id = ANY ('{7,8,9}')                             | history_pkey
            history WHERE func = 'f' AND outcome = 0 ORDER BY finished, id | history_by_end
            """)
    void aQueryKeepsToItsIndexAfterAVacuumOfNothing(String query, String index) {
        Postgresql server = Postgresql.shared();
        String database = server.createDatabase();
        Store store = open("postgresql", server.dbopt(database));
        check(store);
        server.sql(database, FILL + "; DELETE FROM gearsloth_tasks; DELETE FROM gearsloth_history");
        server.sql(database, "VACUUM ANALYZE gearsloth_tasks, gearsloth_history");
        server.sql(database, FILL);

        String plan = ((Database) store)
                .transact((sql, dialect) -> String.join(
                        "\n", sql.query("EXPLAIN SELECT * FROM gearsloth_" + query, row -> row.getString(1))));

        assertThat(plan).contains("gearsloth_" + index);
    }
}
