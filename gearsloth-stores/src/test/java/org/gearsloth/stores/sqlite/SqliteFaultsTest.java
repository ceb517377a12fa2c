package org.gearsloth.stores.sqlite;

import static org.assertj.core.api.Assertions.assertThat;
import static org.gearsloth.store.StoreException.Kind.BROKEN;
import static org.gearsloth.store.StoreException.Kind.UNAVAILABLE;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Arrays;
import org.gearsloth.store.Store;
import org.gearsloth.stores.StoreCase;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SqliteFaultsTest extends StoreCase {
    /** A file with a higher number here is read-only to SQLite, even for root. */
    private static final int WRITE_VERSION_OFFSET = 18;

    private static final int PAGE_BYTES = 4096;

    @Test
    void aReadOnlyFileIsAnErrorAtTheStart() throws IOException {
        fill();
        overwrite(WRITE_VERSION_OFFSET, new byte[] {3});

        assertThat(assertFails(BROKEN, open("sqlite", fileOption()))).contains(file().toString(), "readonly");
    }

    @Test
    void aFileThatIsNoDatabaseIsLeftAsItIs() throws IOException {
        String text = "These are somebody's notes.\n".repeat(100);
        Files.writeString(file(), text);

        assertThat(assertFails(BROKEN, open("sqlite", fileOption()))).contains("not a database");
        assertThat(file()).hasContent(text);
    }

    @Test
    void aMissingFolderIsAnErrorAtTheStart() {
        Store store = open("sqlite", fileOption().replace("tasks.sqlite", "missing/tasks.sqlite"));

        assertThat(assertFails(BROKEN, store)).contains("missing");
    }

    @Test
    void somebodyElsesTableIsLeftAsItIs() {
        sqlite("CREATE TABLE DelayedTasks (note TEXT)");

        assertThat(assertFails(BROKEN, open("sqlite", fileOption()))).contains("already exists");
        sqlite("INSERT INTO DelayedTasks (note) VALUES ('neither renamed nor locked')");
    }

    @Test
    void aCorruptTableAcknowledgesNothing() throws IOException {
        fill();
        byte[] garbage = new byte[PAGE_BYTES];
        Arrays.fill(garbage, (byte) 0x55);
        // The table of tasks starts on the third page, after the schema and the map of pages.
        overwrite(2 * PAGE_BYTES, garbage);

        assertThat(assertFails(BROKEN, () -> add(open("sqlite", fileOption()), 2)))
                .contains("malformed");
    }

    @Test
    void aLockedFileCanBeReadAndIsWrittenOnceItIsFree() throws SQLException {
        Store store = open("sqlite", fileOption());
        String first = add(store, 2);
        try (Connection other = DriverManager.getConnection("jdbc:sqlite:" + file());
                Statement statement = other.createStatement()) {
            statement.execute("BEGIN IMMEDIATE");
            assertThat(assertFails(UNAVAILABLE, () -> add(store, 2))).contains("locked");
            assertThat(ids(store)).containsExactly(first);
            assertThat(isUp(open("sqlite", fileOption()))).isFalse();
        }

        String second = add(store, 2);
        assertThat(ids(store)).containsExactlyInAnyOrder(first, second);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "-wal"})
    void nothingIsAcknowledgedIntoAFileThatWasDeletedOrReplaced(String suffix) throws IOException {
        Store store = open("sqlite", fileOption());
        add(store, 2);
        Path gone = Path.of(file() + suffix);
        byte[] content = Files.readAllBytes(gone);

        Files.delete(gone);
        assertThat(assertFails(BROKEN, () -> add(store, 2))).contains(gone.getFileName() + " was deleted");
        assertThat(gone).doesNotExist();

        Files.write(gone, content);
        assertThat(assertFails(BROKEN, () -> add(store, 2))).contains("replaced");
    }

    @Test
    void aFileThatIsPutBackHasNothingThatWasRefusedMeanwhile() throws IOException {
        Store store = open("sqlite", fileOption());
        String first = add(store, 2);

        Path aside = Files.move(file(), file().resolveSibling("aside"));
        assertFails(BROKEN, () -> add(store, 2));
        assertFails(BROKEN, () -> ids(store));
        Files.move(aside, file());

        String second = add(store, 2);
        assertThat(ids(store)).containsExactlyInAnyOrder(first, second);
    }

    private void fill() {
        try (Store store = open("sqlite", fileOption())) {
            add(store, 2);
        }
    }

    private void overwrite(long offset, byte[] bytes) throws IOException {
        try (RandomAccessFile open = new RandomAccessFile(file().toFile(), "rw")) {
            open.seek(offset);
            open.write(bytes);
        }
    }
}
