package org.gearsloth.stores.sqlite;

import java.sql.SQLException;
import java.sql.Statement;
import org.gearsloth.stores.sql.ExtraTables;
import org.gearsloth.stores.sql.Sql;

/** Records are in a table with a rowid, which takes large rows best, so their primary key is an index. */
record SqliteExtraTables(SqliteDialect dialect) implements ExtraTables {
    private static final int INCREMENTAL_VACUUM = 2;
    /** Unused pages up to this many, or to an eighth of the file, are soon used again. */
    private static final int SPARE_PAGES = 1024;

    private static final int PAGES_PER_STEP = 256;

    @Override
    public String name(String table) {
        return dialect.named("_" + table);
    }

    @Override
    public String historyById() {
        return name("history") + " INDEXED BY " + name("history_by_id");
    }

    @Override
    public String onDuplicate(String keyColumns) {
        return " ON CONFLICT (" + keyColumns + ") DO UPDATE SET ";
    }

    @Override
    public String incoming(String column) {
        return "excluded." + column;
    }

    @Override
    public boolean canShrink(Sql sql) {
        long free = pragma(sql, "freelist_count");
        return free > SPARE_PAGES
                && free > pragma(sql, "page_count") / 8
                && pragma(sql, "auto_vacuum") == INCREMENTAL_VACUUM;
    }

    /** Only this call of the driver runs the pragma to its end. The others stop after one page. */
    @Override
    public void shrink(Sql sql) {
        try (Statement statement = sql.connection().createStatement()) {
            statement.executeUpdate("PRAGMA incremental_vacuum(" + PAGES_PER_STEP + ")");
        } catch (SQLException e) {
            throw new Sql.Failure(e);
        }
    }

    private static long pragma(Sql sql, String name) {
        return sql.query("PRAGMA " + name, row -> row.getLong(1)).get(0);
    }
}
