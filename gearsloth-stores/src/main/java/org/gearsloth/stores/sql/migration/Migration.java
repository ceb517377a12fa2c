package org.gearsloth.stores.sql.migration;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.gearsloth.stores.sql.Dialect;
import org.gearsloth.stores.sql.Meta;
import org.gearsloth.stores.sql.Sql;

/**
 * Brings a database to the current format with the SQL files that lie beside each adapter's classes. Every step can be
 * repeated, so a migration may be killed at any point, and several may run at once.
 */
public record Migration(Sql sql, Dialect dialect, Scripts scripts) {
    /** A daemon of 1.1 reads the version of the policies twice a second, and can write nothing once that fails. */
    private static final long EARLIER_DAEMONS_NANOS = 700_000_000;

    /** What differs between the databases. A table is named without its prefix, as in {@code tasks}. */
    public interface Scripts {
        /** Whether a table exists and has a column. */
        boolean has(String table, String column);

        void run(String name);
    }

    /** Creates the tables, or changes those that are there. It reads no task, so it is quick however many there are. */
    public void changeTables(Format format) {
        if (format.isReady()) {
            return;
        }
        if (lacks("tasks", "notes")) {
            scripts.run("1-to-2.sql");
        }
        if (lacks("history", "notes")) {
            scripts.run("2-to-3.sql");
        }
        scripts.run("3-tables.sql");
        scripts.run("3-view.sql");
    }

    /** Waits until a daemon of 1.1 that was left running has been locked out by {@link #changeTables}. */
    public static void awaitEarlierDaemons() {
        for (long end = System.nanoTime() + EARLIER_DAEMONS_NANOS;
                end - System.nanoTime() > 0 && !Thread.currentThread().isInterrupted(); ) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }

    /** Files anew the few rows that an earlier format had elsewhere, and records the current format. */
    public void changeRows(Format format) {
        if (!format.isEarlier()) {
            return;
        }
        sql.patiently(() -> {
            scripts.run("2-to-3-rows.sql");
            return true;
        });
        if (format != Format.SECOND) {
            SeriesMarking.request(new Meta(sql, dialect));
        }
        Format.record(sql, dialect);
    }

    /** Reads a file that lies beside a class, and returns its statements without their comments. */
    public static List<String> statements(Class<?> neighbour, String name) {
        try (InputStream file = requireNonNull(neighbour.getResourceAsStream(name), name)) {
            String text = new String(file.readAllBytes(), UTF_8).replaceAll("(?m)^\\s*--.*\\n", "");
            return Stream.of(text.split(";\\n", -1))
                    .map(String::strip)
                    .filter(statement -> !statement.isEmpty())
                    .toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private boolean lacks(String table, String column) {
        return scripts.has(table, "id") && !scripts.has(table, column);
    }
}
