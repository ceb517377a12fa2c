package org.gearsloth.admin.internal.transfer;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.gearsloth.task.internal.input.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ItemLinesTest {
    private static final String START = ItemWriter.json(new Item.Start()) + "\n";
    private static final String TASK = ItemWriter.json(new Item.Task(SampleItems.plain("a", "k"))) + "\n";
    private static final String END = ItemWriter.json(new Item.End()) + "\n";

    @TempDir
    Path dir;

    @Test
    void readsBackWhatWasWrittenToAFile() throws IOException {
        Random random = new Random(1);
        List<Item> items =
                new ArrayList<>(List.of(new Item.Policy("ä\n", "{\"rate\": \"1/s\"}", 1L << 55), new Item.Pause("\0")));
        for (int i = 0; i < 60; i++) {
            items.add(new Item.Task(SampleItems.entry(random, "t" + i)));
            items.add(new Item.Past(SampleItems.ended(random, "r" + i)));
        }
        items.add(new Item.End());
        Path path = dir.resolve("backup");
        try (ExportFile file = ExportFile.open(path)) {
            file.line(START.strip());
            items.forEach(item -> file.line(ItemWriter.json(item)));
            file.finish();
        }

        assertThat(read(Files.readAllBytes(path))).usingRecursiveComparison().isEqualTo(items);
        assertThat(Files.getPosixFilePermissions(path)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
    }

    @Test
    void replacesOnlyAnExportAndOnlyWithAWholeOne() throws IOException {
        Path backup = Files.writeString(dir.resolve("backup"), START + END);
        try (ExportFile unfinished = ExportFile.open(backup)) {
            unfinished.line(TASK);
        }
        assertThat(backup).hasContent(START + END);
        assertThat(dir.toFile().list()).containsExactly("backup");

        Path database = Files.writeString(dir.resolve("tasks.sqlite"), "SQLite format 3");
        assertThatThrownBy(() -> ExportFile.open(database)).hasMessageContaining("is not an export");
    }

    @Test
    void takesWhatAnEditorOrAFilterMayLeave() throws IOException {
        String edited =
                "\ufeff{ \"format\": 1, \"type\": \"gearsloth\" }\r\n\r\n" + TASK.replace("\n", "\r\n") + END.strip();
        assertThat(read(edited.getBytes(UTF_8))).hasSize(2);
    }

    @Test
    void refusesWhatIsNoExportOrIsCutShort() {
        for (byte[] other :
                List.of(new byte[0], new byte[1000], TASK.getBytes(UTF_8), (START + END).getBytes(UTF_16))) {
            assertThatThrownBy(() -> read(other)).hasMessageContaining("not what gearsloth export writes");
        }
        assertThatThrownBy(() -> read(START.replace("2", "3").getBytes(UTF_8))).hasMessageContaining("newer Gearsloth");
        assertThatThrownBy(() -> read((START + TASK).getBytes(UTF_8))).hasMessageContaining("cut short after line 2");
        assertThatThrownBy(() -> read((START + TASK.substring(0, 50)).getBytes(UTF_8)))
                .hasMessageContaining("Line 2: Invalid JSON");
    }

    @Test
    void refusesALinePastTheLimitByItsNumberWithoutReadingAllOfIt() throws IOException {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 'x';
            }

            @Override
            public int read(byte[] into, int from, int length) {
                Arrays.fill(into, from, from + length, (byte) 'x');
                return length;
            }
        };
        ItemLines lines = new ItemLines(
                new SequenceInputStream(new ByteArrayInputStream((START + TASK).getBytes(UTF_8)), endless), 1000);

        assertThat(lines.next()).isInstanceOf(Item.Task.class);
        assertThatThrownBy(lines::next)
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("Line 3: it is longer than")
                .hasMessageContaining("max_task_bytes");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "id":"a"           | "id":"ä"             | "id" must be letters
            "id":"a"           | "id":null            | "id" is missing
            "key":"k"          | "key":7              | "key" must be a string
            "due":1            | "due":1.5            | "due" must be a whole number
            "remaining":-1     | "remaining":-2       | "remaining" must be from -1
            "recurs":false     | "recurs":0           | "recurs" must be true or false
            "place":"timeline" | "place":"there"      | "place" must be one of timeline, waiting
            "task":"{}"        | "task_base64":"{}"   | "task_base64" must be Base64
            "type":"task"      | "type":"job"         | "type" must be
            "id":"a"           | "id":"01234567890123456789012345678901234567890" | "id" must have at most 40 bytes
            """)
    void namesTheLineAndTheFieldOfAMistake(String right, String wrong, String complaint) {
        assertThatThrownBy(() -> read((START + "\n" + TASK.replace(right, wrong) + END).getBytes(UTF_8)))
                .isInstanceOf(BadInputException.class)
                .hasMessageStartingWith("Line 3: " + complaint);
    }

    @Test
    void refusesALineThatNeverEnds() throws IOException {
        InputStream endless = new InputStream() {
            @Override
            public int read() {
                return 'x';
            }

            @Override
            public int read(byte[] bytes, int offset, int length) {
                Arrays.fill(bytes, offset, offset + length, (byte) 'x');
                return length;
            }
        };
        ItemLines lines = new ItemLines(
                new SequenceInputStream(new ByteArrayInputStream(START.getBytes(UTF_8)), endless), 1 << 20);

        assertThatThrownBy(lines::next).hasMessageStartingWith("Line 2: it is longer than 18874368 bytes");
    }

    private static List<Item> read(byte[] export) throws IOException {
        ItemLines lines = new ItemLines(new ByteArrayInputStream(export), 1 << 20);
        List<Item> items = new ArrayList<>();
        for (Item item; (item = lines.next()) != null; ) {
            items.add(item);
        }
        return items;
    }
}
