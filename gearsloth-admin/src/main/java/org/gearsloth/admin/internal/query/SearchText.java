package org.gearsloth.admin.internal.query;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.store.Ended;
import org.gearsloth.store.HistoryQuery;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/**
 * A text to look for in tasks, whatever the case of ASCII letters.
 *
 * @param inPayloads whether payloads and results are read, besides ids, functions, keys and errors
 */
public record SearchText(String text, boolean inPayloads) {
    /** White space, with the invisible characters that come along when a text is copied from a page or a chat. */
    private static final Pattern PADDING =
            Pattern.compile("^[\\s\\p{Z}\\p{Cf}]+|(?<![\\s\\p{Z}\\p{Cf}])[\\s\\p{Z}\\p{Cf}]++$");

    /** The characters that some writer of JSON escapes, such as PHP's, Gson or that of .NET. */
    private static final Pattern ESCAPABLE = Pattern.compile("[\"\\\\/<>&='+`\\p{Cntrl}]");

    private static final Pattern ESCAPE = Pattern.compile("\\\\(?:u([0-9a-fA-F]{4})|([\"\\\\/]))");
    private static final Set<String> PAYLOAD = Set.of("payload");

    /** Looks everywhere for a text that may have been pasted. A blank one stays as it is, or it would pick every task. */
    public static SearchText everywhere(String typed) {
        String trimmed = PADDING.matcher(typed).replaceAll("");
        return new SearchText(trimmed.isEmpty() ? typed : trimmed, true);
    }

    /** Returns texts of which a row that has {@code text} must have one, however its JSON was escaped. */
    static List<String> storedForms(String text) {
        String piece = ESCAPABLE
                .splitAsStream(text)
                .max(Comparator.comparingInt(String::length))
                .orElse("");
        Stream<String> escaped =
                piece.chars().filter(c -> c > 127).limit(1).mapToObj(c -> String.format(Locale.ROOT, "u%04x", c));
        return piece.isEmpty()
                ? List.of()
                : Stream.concat(Stream.of(piece), escaped).toList();
    }

    /** The payload of a large task is read only if the task comes with its JSON. */
    boolean isIn(StoredTask task) {
        byte[] json = task.content().json();
        return Stream.of(task.id(), task.function(), task.key(), task.attempts().lastError())
                        .anyMatch(field -> field != null && contains(field))
                || (inPayloads && json != null && isInPayload(json));
    }

    boolean isIn(Ended record) {
        byte[] result = record.result();
        return HistoryQuery.all().containing(text).matches(record)
                || (inPayloads && (isInPayload(record.task()) || (result != null && isInJson(result))));
    }

    /** The task's other fields are left out, or "timeout" would find every task that sets one. */
    private boolean isInPayload(byte[] task) {
        try {
            Json payload = Fields.of(Json.parse(task), PAYLOAD).get("payload");
            return payload != null && isInJson(payload.utf8());
        } catch (BadInputException cutOrDamaged) {
            return isInJson(task) || isInJson(unescape(new String(task, UTF_8)).getBytes(UTF_8));
        }
    }

    /** A payload or a result is often JSON itself, in which a name such as Müller may be escaped. */
    private boolean isInJson(byte[] bytes) {
        String content = new String(bytes, UTF_8);
        return contains(content) || (content.indexOf('\\') >= 0 && contains(unescape(content)));
    }

    private boolean contains(String content) {
        return fold(content).contains(fold(text));
    }

    private static String unescape(String json) {
        return ESCAPE.matcher(json)
                .replaceAll(escape -> Matcher.quoteReplacement(
                        escape.group(1) == null
                                ? escape.group(2)
                                : String.valueOf((char) Integer.parseInt(escape.group(1), 16))));
    }

    /** Only ASCII is folded, as in SQL. */
    private static String fold(String text) {
        char[] chars = text.toCharArray();
        for (int i = 0; i < chars.length; i++) {
            chars[i] = chars[i] < 128 ? Character.toLowerCase(chars[i]) : chars[i];
        }
        return new String(chars);
    }
}
