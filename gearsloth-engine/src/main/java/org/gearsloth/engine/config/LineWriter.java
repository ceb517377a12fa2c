package org.gearsloth.engine.config;

import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;
import org.tinylog.Level;
import org.tinylog.core.LogEntry;
import org.tinylog.core.LogEntryValue;

/** Writes each log entry as one line of UTF-8, in text or JSON, which no text in it can break or forge. */
public final class LineWriter implements org.tinylog.writers.Writer {
    private static final int LONGEST_MESSAGE = 4000;
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern(
                    "uuuu-MM-dd'T'HH:mm:ss.SSS'Z'", Locale.ROOT)
            .withZone(ZoneOffset.UTC);

    private final boolean json;

    /** Tinylog calls this with the writer's settings, of which {@code format} is the only one. */
    public LineWriter(Map<String, String> properties) {
        json = "json".equals(properties.get("format"));
    }

    @Override
    public Collection<LogEntryValue> getRequiredLogEntryValues() {
        return EnumSet.of(
                LogEntryValue.DATE,
                LogEntryValue.LEVEL,
                LogEntryValue.MESSAGE,
                LogEntryValue.EXCEPTION,
                LogEntryValue.CONTEXT);
    }

    @Override
    public void write(LogEntry entry) {
        Level level = entry.getLevel();
        Instant time = entry.getTimestamp().toInstant();
        byte[] bytes = (json
                        ? formatJson(time, level, entry.getMessage(), entry.getException(), entry.getContext())
                        : format(time, level, entry.getMessage(), entry.getException()))
                .getBytes(StandardCharsets.UTF_8);
        // The entry is one write of bytes, so threads cannot interleave and the locale's encoding does not matter.
        PrintStream stream = level == Level.ERROR || level == Level.WARN ? System.err : System.out;
        stream.write(bytes, 0, bytes.length);
        stream.flush();
    }

    @Override
    public void flush() {}

    @Override
    public void close() {}

    static String format(Instant time, Level level, @Nullable String message, @Nullable Throwable failure) {
        StringBuilder lines = new StringBuilder(TIME.format(time));
        lines.append(' ').append(level).append(' ');
        lines.append(Printable.escape(cut(message != null ? message : String.valueOf(failure))))
                .append('\n');
        if (failure != null) {
            // A stack trace arrives one println at a time, so a line break within one came from a message.
            failure.printStackTrace(new PrintWriter(Writer.nullWriter()) {
                @Override
                public void println(Object line) {
                    String text = String.valueOf(line);
                    String bare = text.stripLeading();
                    lines.append(bare.length() < text.length() ? "        " : "    ");
                    lines.append(Printable.escape(cut(bare))).append('\n');
                }
            });
        }
        return lines.toString();
    }

    static String formatJson(
            Instant time,
            Level level,
            @Nullable String message,
            @Nullable Throwable failure,
            Map<String, String> context) {
        JsonBuilder json = new JsonBuilder()
                .put("time", TIME.format(time))
                .put("level", level.name())
                .put("message", cut(message != null ? message : String.valueOf(failure)));
        for (String field : List.of(TaskLog.TASK, TaskLog.FUNCTION)) {
            if (context.containsKey(field)) {
                json.put(field, context.get(field));
            }
        }
        if (failure != null) {
            StringWriter trace = new StringWriter();
            failure.printStackTrace(new PrintWriter(trace));
            json.put("stack", trace.toString());
        }
        // The escapes that this adds are also JSON's, so the object keeps its meaning.
        return Printable.escape(json.toString()) + "\n";
    }

    private static String cut(String text) {
        if (text.length() <= LONGEST_MESSAGE) {
            return text;
        }
        int end = Character.isHighSurrogate(text.charAt(LONGEST_MESSAGE - 1)) ? LONGEST_MESSAGE - 1 : LONGEST_MESSAGE;
        return text.substring(0, end) + "... (" + (text.length() - end) + " more characters)";
    }
}
