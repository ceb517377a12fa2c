package org.gearsloth.task.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.ZoneId;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Decimals;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.time.DateParser;
import org.gearsloth.task.internal.time.Dates;
import org.gearsloth.task.internal.time.Lengths;
import org.jspecify.annotations.Nullable;

/** The members of a JSON object that we know by name, read as leniently as tasks allow. A null counts as absent. */
public final class Fields {
    private static final int MAX_NUMBER_BYTES = 400;

    /** A link in a list. A task has few fields, and a map of them would outweigh a small one. */
    private static final class Member {
        final String name;
        final @Nullable Member earlier;

        @Nullable
        Json value;

        Member(String name, Json value, @Nullable Member earlier) {
            this.name = name;
            this.value = value;
            this.earlier = earlier;
        }
    }

    private final String prefix;
    private @Nullable Member members;
    private boolean hasOthers;

    private Fields(String prefix) {
        this.prefix = prefix;
    }

    /** Reads a request, whose other members belong to its sender. */
    public static Fields of(Json object, Set<String> names) {
        if (object.kind() != Json.Kind.OBJECT) {
            throw new BadInputException("Expected a JSON object, not " + object.excerpt());
        }
        Fields fields = new Fields("");
        object.forEachMember((name, value) -> fields.hasOthers |= !fields.add(name.text(), value, names));
        return fields;
    }

    /** Reads a member that is an object of options, all of which must be known. */
    public @Nullable Fields options(String name, Set<String> names) {
        Json object = get(name);
        if (object == null) {
            return null;
        }
        // PHP writes an empty map as [].
        if (object.kind() != Json.Kind.OBJECT && !object.isEmptyArray()) {
            throw invalid(name, "must be an object");
        }
        Fields fields = new Fields(prefix + name + ".");
        object.forEachMember((option, value) -> {
            if (!fields.add(option.text(), value, names)) {
                throw new BadInputException("Unknown option " + option.excerpt() + " in \"" + prefix + name
                        + "\"; the options are " + String.join(", ", new TreeSet<>(names)));
            }
        });
        return fields;
    }

    /** Returns whether the name is known. It is the known text that is kept, which all tasks share. */
    private boolean add(String name, Json value, Set<String> names) {
        Member repeated = find(name);
        if (repeated != null) {
            repeated.value = value;
            return true;
        }
        for (String known : names) {
            if (known.equals(name)) {
                members = new Member(known, value, members);
                return true;
            }
        }
        return false;
    }

    private @Nullable Member find(String name) {
        Member member = members;
        while (member != null && !member.name.equals(name)) {
            member = member.earlier;
        }
        return member;
    }

    public @Nullable Json get(String name) {
        Json value = getEvenIfNull(name);
        return value == null || value.kind() == Json.Kind.NULL ? null : value;
    }

    /** Whether the object has members that we do not know. */
    boolean hasOthers() {
        return hasOthers;
    }

    /** Makes a member absent if its value passes a test. */
    void ignoreIf(String name, Predicate<Json> test) {
        Member member = find(name);
        if (member != null && member.value != null && test.test(member.value)) {
            member.value = null;
        }
    }

    /** The one accessor to which a JSON null is a value. */
    @Nullable
    Json getEvenIfNull(String name) {
        Member member = find(name);
        return member == null ? null : member.value;
    }

    @Nullable
    Json string(String name) {
        Json value = get(name);
        if (value != null && value.kind() != Json.Kind.STRING) {
            throw invalid(name, "must be a string");
        }
        return value;
    }

    /** A string, or a number's digits. */
    public @Nullable String text(String name, int maxBytes) {
        Json value = get(name);
        if (value == null) {
            return null;
        }
        if (value.kind() != Json.Kind.STRING && value.kind() != Json.Kind.NUMBER) {
            throw invalid(name, "must be a string");
        }
        byte[] bytes = value.utf8();
        if (bytes.length == 0 || bytes.length > maxBytes) {
            throw invalid(name, "must have 1 to " + maxBytes + " bytes");
        }
        return new String(bytes, UTF_8);
    }

    public double number(String name, double fallback) {
        Json value = get(name);
        if (value == null) {
            return fallback;
        }
        double number = Decimals.parse(shortText(value).strip());
        if (Double.isNaN(number)) {
            throw invalid(name, "must be a number");
        }
        return number;
    }

    private static String shortText(Json value) {
        return value.size() <= MAX_NUMBER_BYTES ? value.text() : "";
    }

    /** A whole number, or 0. One too large for an int is as good as unlimited. */
    public int count(String name) {
        double count = number(name, 0);
        if (count != Math.rint(count)) {
            throw invalid(name, "must be a whole number");
        }
        return (int) Math.max(0, count);
    }

    /** A length of time, which may be negative; 0 if absent. */
    public long millis(String name) {
        Json value = get(name);
        try {
            return value == null ? 0 : Lengths.signed(shortText(value));
        } catch (BadInputException rule) {
            throw invalid(name, String.valueOf(rule.getMessage()));
        }
    }

    /** 0 if absent. */
    public long positiveMillis(String name) {
        long millis = millis(name);
        if (millis <= 0 && get(name) != null) {
            throw invalid(name, "must be positive, such as 90s or 5min");
        }
        return millis;
    }

    public long nonNegativeMillis(String name) {
        long millis = millis(name);
        if (millis < 0) {
            throw invalid(name, "cannot be negative; give a length of time such as 90s or 5min");
        }
        return millis;
    }

    /** The time that {@code after}, or else {@code at}, names; {@code now} with neither. It may be in the past. */
    public long time(long now, ZoneId zone) {
        if (get("after") != null) {
            long after = millis("after");
            if (after > Dates.MAX_MILLIS - now - 1) {
                throw invalid("after", "reaches past the year 9999");
            }
            // The clock's reading was rounded down.
            return after > 0 ? now + after + 1 : now;
        }
        Json at = get("at");
        if (at == null) {
            return now;
        }
        return switch (at.kind()) {
            case NUMBER -> DateParser.parseNumber(at.text());
            case OBJECT -> Dates.parse(phpDateTime(at), zone);
            default -> Dates.parse(at.text(), zone);
        };
    }

    /** What {@code json_encode} makes of a {@code DateTime}, as one text. */
    private String phpDateTime(Json object) {
        Fields parts = of(object, Set.of("date", "timezone"));
        Json date = parts.get("date");
        Json zone = parts.get("timezone");
        if (date == null || zone == null) {
            throw invalid("at", "is not a date: an object needs \"date\" and \"timezone\", as PHP's DateTime has");
        }
        return date.text() + " " + zone.text();
    }

    public BadInputException invalid(String name, String rule) {
        Json value = getEvenIfNull(name);
        return new BadInputException(
                "\"" + prefix + name + "\" " + rule + (value == null ? "" : ": " + value.excerpt()));
    }
}
