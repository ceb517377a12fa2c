package org.gearsloth.stores.sql;

import java.sql.ResultSet;
import java.sql.SQLException;

/** The length of a task that another program wrote. It is read before the task, which could be of any size. */
public record Size(long id, long bytes) {
    private static final int KEPT_OF_OVERSIZED_BYTES = 1 << 16;

    public static Size read(ResultSet row) throws SQLException {
        return new Size(row.getLong(1), row.getLong(2));
    }

    /** The SQL for some bytes, or for only their start if they are more than {@code limit}. */
    public static String startIfOversized(String bytes, long limit) {
        return "SUBSTR(" + bytes + ", 1, CASE WHEN LENGTH(" + bytes + ") > " + limit + " THEN "
                + Math.min(limit, KEPT_OF_OVERSIZED_BYTES) + " ELSE " + limit + " END)";
    }
}
