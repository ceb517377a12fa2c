package org.gearsloth.admin.internal.command;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Apostrophes stand for quotes, and a tilde for a line break. */
class TaskReaderTest {
    private static final int MAX_BYTES = 200_000;
    private static final String MARK = Character.toString(0xFEFF);

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'a':'ä}\\'🦥'}~{'b':[{},1]}",
                "~{'a':'ä}\\'🦥'} ~~ {'b':[{},1]}~",
                "[{'a':'ä}\\'🦥'},{'b':[{},1]}]",
                "[~  {~    'a': 'ä}\\'🦥'~  },~  {~ 'b': [~{~},~1]~}~]~",
                "{~  'a': 'ä}\\'🦥'~}~{~  'b': [{}, 1]~}~",
                "[]~[{'a':'ä}\\'🦥'}]~[{'b':[{},1]}]"
            })
    void readsEachLayoutInEachEncoding(String layout) throws IOException {
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE")) {
            for (String lineBreak : List.of("\n", "\r\n", "\r")) {
                for (String mark : List.of("", MARK)) {
                    String text = mark + layout.replace("~", lineBreak).replace('\'', '"');
                    assertThat(tasks(text.getBytes(Charset.forName(charset))))
                            .containsExactly("{\"a\":\"ä}\\\"🦥\"}", "{\"b\":[{},1]}");
                }
            }
        }
    }

    @Test
    void aCharacterMayStraddleTwoReads() throws IOException {
        for (String name : List.of("a", "ab")) {
            String task = "{\"" + name + "\":\"" + "🦥".repeat(40_000) + "\"}";
            assertThat(tasks(task.getBytes(UTF_16LE))).containsExactly(task);
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            func_name,payload~mail,hello          | line 1: This looks like CSV
            'func_name';'after'~mail;60           | line 1: This looks like CSV
            */5 * * * * /usr/bin/report           | This looks like a crontab
            `# m h, dom~~0 3 * * mon report a,b`  | This looks like a crontab
            MAILTO=ops~@daily report              | This looks like a crontab
            `# tasks~{}`                          | not a comment
            {}~ ~~oops                            | line 4: Expected a task, which is a JSON object, not oops
            {}~{'a':1~{}                          | line 2: Invalid JSON
            {}~{'a':'b}~{}                        | line 2: Invalid JSON
            {} {}                                 | line 1: There is more after the task
            [{},~{} {}]                           | line 2, task 3: Expected a comma
            [{},1]                                | line 1, task 2: Expected a task
            [{},]                                 | line 1, task 2: Expected a task
            [{},~{}                               | no closing ]
            """)
    void saysWhatItGotAndWhere(String text, String message) {
        assertThatThrownBy(
                        () -> tasks(text.replace('~', '\n').replace('\'', '"').getBytes(UTF_8)))
                .hasMessageContaining(message);
    }

    @Test
    void takesATaskOfTheAllowedSizeAndNoLarger() throws IOException {
        String largest = "{\"a\":\"" + "x".repeat(MAX_BYTES - 8) + "\"}";

        assertThat(tasks(largest.getBytes(UTF_8))).containsExactly(largest);
        assertThatThrownBy(() -> tasks(largest.replace("a", "ab").getBytes(UTF_8)))
                .hasMessageContaining("max_task_bytes");
    }

    @Test
    void refusesUtf16ThatIsCutShort() {
        assertThatThrownBy(() -> tasks(Arrays.copyOf("{}\n{}".getBytes(UTF_16LE), 9)))
                .hasMessageContaining("UTF-16");
    }

    private static List<String> tasks(byte[] input) throws IOException {
        TaskReader reader = new TaskReader(new InputBytes("input", new ByteArrayInputStream(input)), MAX_BYTES);
        List<String> tasks = new ArrayList<>();
        try {
            for (byte[] task = reader.next(); task != null; task = reader.next()) {
                tasks.add(new String(Json.parse(task).utf8(), UTF_8));
            }
        } catch (BadInputException e) {
            throw new BadInputException(reader.place() + ": " + e.getMessage());
        }
        return tasks;
    }
}
