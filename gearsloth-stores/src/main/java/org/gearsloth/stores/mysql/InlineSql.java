package org.gearsloth.stores.mysql;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.mysql.cj.jdbc.JdbcConnection;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.gearsloth.stores.server.Server;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Sql;
import org.jspecify.annotations.Nullable;

/**
 * Writes values into the statement, as the driver's own prepared statements do at several times the cost. Nothing is
 * escaped: texts and bytes go in hexadecimal, which means the same in every character set and SQL mode, and which the
 * server reads faster than a quoted text.
 */
final class InlineSql implements Server.Session {
    private static final byte[] DIGITS = "0123456789abcdef".getBytes(ISO_8859_1);

    private final MysqlSettings settings;
    private final JdbcConnection connection;
    private final Statement statement;
    private final boolean transactional;

    /** {@code transactional} says whether the connection waits for a COMMIT. */
    InlineSql(MysqlSettings settings, JdbcConnection connection, boolean transactional) throws SQLException {
        this.settings = settings;
        this.transactional = transactional;
        this.connection = connection;
        statement = connection.createStatement();
        statement.setEscapeProcessing(false);
    }

    @Override
    public Connection connection() {
        return connection;
    }

    @Override
    public void execute(String sql) {
        try {
            statement.execute(sql);
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public int update(String sql, @Nullable Object... values) {
        try {
            return statement.executeUpdate(fill(sql, values));
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public <T> List<T> query(String sql, RowReader<T> reader, @Nullable Object... values) {
        try {
            return Sql.all(statement.executeQuery(fill(sql, values)), reader);
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public <T> T patiently(Supplier<T> statements) {
        try {
            connection.setNetworkTimeout(Runnable::run, Server.SCAN_TIMEOUT_MILLIS);
            try {
                return statements.get();
            } finally {
                if (!connection.isClosed()) {
                    connection.setNetworkTimeout(Runnable::run, Server.CALL_TIMEOUT_MILLIS);
                }
            }
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    @Override
    public <T> T atOneMoment(Function<Boolean, T> queries) {
        if (transactional) {
            return queries.apply(false);
        }
        execute("START TRANSACTION READ ONLY");
        try {
            return queries.apply(true);
        } finally {
            endMoment();
        }
    }

    @Override
    public Dialect dialect() {
        return new MysqlDialect(
                connection.getSession().getServerSession().getServerVariable("max_allowed_packet", 1 << 20));
    }

    @Override
    public void commit() {
        try {
            if (transactional) {
                execute("COMMIT");
            }
        } catch (Failure e) {
            throw MysqlErrors.isLostRace(e.reason()) ? e : MysqlErrors.explainCommitting(settings, e.reason());
        }
    }

    @Override
    public void rollBack() {
        if (transactional) {
            execute("ROLLBACK");
        }
    }

    @Override
    public void close() throws SQLException {
        statement.close();
    }

    private void endMoment() {
        try {
            if (!connection.isClosed()) {
                statement.execute("ROLLBACK");
            }
        } catch (SQLException e) {
            throw new Failure(e);
        }
    }

    private static String fill(String sql, @Nullable Object... values) {
        if (values.length == 0) {
            return sql;
        }
        StringBuilder text = new StringBuilder(sql.length() + likelyLength(values));
        int from = 0;
        for (Object value : values) {
            int mark = sql.indexOf('?', from);
            text.append(sql, from, mark);
            from = mark + 1;
            if (value == null) {
                text.append("NULL");
            } else if (value instanceof Number number) {
                text.append(number.longValue());
            } else {
                byte[] bytes = value instanceof byte[] own ? own : ((String) value).getBytes(UTF_8);
                text.append("x'").append(hexadecimal(bytes)).append('\'');
            }
        }
        return text.append(sql, from, sql.length()).toString();
    }

    private static int likelyLength(@Nullable Object... values) {
        int length = 0;
        for (Object value : values) {
            length += value instanceof byte[] bytes
                    ? 2 * bytes.length + 2
                    : value instanceof String text ? 2 * text.length() + 2 : 12;
        }
        return length;
    }

    /** Appending digit by digit would take several times as long. */
    private static String hexadecimal(byte[] bytes) {
        byte[] digits = new byte[2 * bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            digits[2 * i] = DIGITS[(bytes[i] >> 4) & 15];
            digits[2 * i + 1] = DIGITS[bytes[i] & 15];
        }
        return new String(digits, ISO_8859_1);
    }
}
