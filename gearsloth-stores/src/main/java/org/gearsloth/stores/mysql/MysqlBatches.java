package org.gearsloth.stores.mysql;

import com.mysql.cj.jdbc.JdbcConnection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;
import org.gearsloth.stores.sql.Batch;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/** Writes a batch in one statement, however its rows differ. */
final class MysqlBatches {
    private MysqlBatches() {}

    /** The server takes as long to parse a row as to store it, so defaults are left out. */
    static void insert(Sql sql, String table, Batch tasks) {
        List<@Nullable Object> values = new ArrayList<>();
        String source = source(tasks.withoutDefaults(), values);
        sql.update("INSERT INTO " + table + source, values.toArray());
    }

    /** For any table, in which null is the only default that is known. */
    static String source(Batch whole, List<@Nullable Object> values) {
        Batch batch = whole.only(column -> whole.value(0, column) != null || whole.varies(column));
        return batch.names() + batch.values(values);
    }

    /** A statement prepared on the server takes bytes as they are. */
    static void insertLarge(Sql sql, String table, Batch one) {
        List<@Nullable Object> values = new ArrayList<>();
        String source = source(one, values);
        try (PreparedStatement insert =
                sql.connection().unwrap(JdbcConnection.class).serverPrepareStatement("INSERT INTO " + table + source)) {
            Sql.bind(insert, values.toArray()).executeUpdate();
        } catch (SQLException e) {
            throw new Sql.Failure(e);
        }
    }

    static void update(Sql sql, String table, Batch batch) {
        StringJoiner text = new StringJoiner(", ", "UPDATE " + table + " SET ", " WHERE id IN " + batch.marks());
        List<@Nullable Object> values = new ArrayList<>();
        for (int column = 1; column < batch.columns(); column++) {
            text.add(batch.name(column) + " = " + expression(batch, column, values));
        }
        for (int row = 0; row < batch.size(); row++) {
            values.add(batch.value(row, 0));
        }
        sql.update(text.toString(), values.toArray());
    }

    /** Returns what gives each row its value in a column, and adds the values. */
    private static String expression(Batch batch, int column, List<@Nullable Object> values) {
        Object usual = batch.value(batch.size() / 2, column);
        int cases = 0;
        for (int row = 0; row < batch.size(); row++) {
            if (!Objects.equals(batch.value(row, column), usual)) {
                Collections.addAll(values, batch.value(row, 0), batch.value(row, column));
                cases++;
            }
        }
        values.add(usual);
        return cases == 0 ? "?" : "CASE id" + " WHEN ? THEN ?".repeat(cases) + " ELSE ? END";
    }
}
