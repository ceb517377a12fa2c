package org.gearsloth.engine.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.tinylog.Level;
import org.tinylog.Logger;

class LogsTest {
    private static final Instant TIME = Instant.parse("2021-03-04T05:06:07.089Z");

    @Test
    void escapesWhatCouldForgeALineOrDriveATerminal() {
        String text = new String(new int[] {'\n', 0x1B, 0x9B, 0x2028, 0x202E, 0xD800, 'ä', 0x1F9A5}, 0, 8);
        assertThat(LineWriter.format(TIME, Level.INFO, text, null))
                .isEqualTo("2021-03-04T05:06:07.089Z INFO \\n\\u001b\\u009b\\u2028\\u202e\\ud800ä🦥\n");
    }

    @Test
    void escapedTextIsOneLineAndStable() {
        Random random = new Random(3);
        for (int i = 0; i < 500; i++) {
            String safe = Printable.escape(new String(random.ints(40, 0, 0x2100).toArray(), 0, 40));
            assertThat(safe).doesNotContainPattern("\\R|\\p{Cc}").isEqualTo(Printable.escape(safe));
        }
    }

    @Test
    void cutsLongMessages() {
        assertThat(LineWriter.format(TIME, Level.INFO, "x".repeat(5000), null))
                .endsWith("x... (1000 more characters)\n");
    }

    @Test
    void indentsAndEscapesStackTraces() {
        Exception failure = new IllegalStateException("a\nforged", new IOException("b"));
        List<String> lines =
                LineWriter.format(TIME, Level.ERROR, "oops", failure).lines().toList();
        assertThat(lines.get(1)).isEqualTo("    java.lang.IllegalStateException: a\\nforged");
        assertThat(lines.get(2)).startsWith("        at ");
        assertThat(lines.subList(1, lines.size()))
                .allMatch(line -> line.startsWith("    "))
                .contains("    Caused by: java.io.IOException: b");
    }

    @Test
    void aJsonEntryIsOneLineThatKeepsItsText() {
        String text = "a\"\\\n" + new String(new int[] {0x1B, 0x9B, 0x2028, 0xE0001, 0x1F9A5}, 0, 5);

        String line = LineWriter.formatJson(TIME, Level.WARN, text, new IOException("b"), Map.of("task", "t1"));

        assertThat(line.stripTrailing()).doesNotContainPattern("\\R|\\p{Cc}");
        JsonObject entry = JsonParser.parseString(line).getAsJsonObject();
        assertThat(entry.keySet()).containsExactly("time", "level", "message", "task", "stack");
        assertThat(entry.get("message").getAsString()).isEqualTo(text);
        assertThat(entry.get("stack").getAsString()).startsWith("java.io.IOException: b\n\tat ");
    }

    /** Needs a process of its own, since tinylog can be configured only once. */
    @Test
    void takesItsLevelFromTheFileAndStillWarnsAboutIt(@TempDir Path dir) throws Exception {
        Files.writeString(dir.resolve("gearsloth.json"), "{\"verbose\": 1, \"sevrers\": 1}");
        ProcessBuilder command = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-cp",
                        System.getProperty("java.class.path"),
                        "-Dtinylog.level@" + Traced.class.getName() + "=trace",
                        "-Dtinylog.level@" + Silenced.class.getName() + "=warn",
                        Program.class.getName())
                .directory(dir.toFile())
                .redirectOutput(dir.resolve("out").toFile())
                .redirectError(dir.resolve("err").toFile());
        command.environment().put("LC_ALL", "C");
        assertThat(command.start().waitFor()).isZero();
        assertThat(Files.readAllLines(dir.resolve("out")))
                .map(line -> line.substring(25))
                .containsExactly("DEBUG sää", "TRACE traced");
        assertThat(Files.readString(dir.resolve("err")))
                .containsPattern("Z WARN .*\"sevrers\".*\"servers\"\n")
                .contains("Z ERROR bad\n", "Z WARN task t1\n");
    }

    static final class Program {
        public static void main(String[] args) {
            CommandLine.parse("program", true, args).config();
            Logger.debug("sää");
            Logger.trace("hidden");
            Logger.error("bad");
            Traced.log();
            Silenced.log();
        }
    }

    static final class Silenced {
        static void log() {
            TaskLog.about("t1", null).info("hidden");
            TaskLog.about("t1", null).warn("task {}", "t1");
        }
    }

    static final class Traced {
        static void log() {
            Logger.trace("traced");
        }
    }
}
