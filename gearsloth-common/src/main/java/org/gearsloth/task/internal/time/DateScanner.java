package org.gearsloth.task.internal.time;

import java.time.DateTimeException;
import java.time.DayOfWeek;
import java.time.Month;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Locale;
import java.util.function.BiConsumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.task.internal.time.DateFields.Field;
import org.jspecify.annotations.Nullable;

/**
 * Splits a written date into its fields. Programs differ mostly in the order of the same few pieces, so any order
 * is read; but unlike JavaScript, this skips nothing that it does not understand.
 */
final class DateScanner {
    private record Piece(Pattern pattern, BiConsumer<DateScanner, Matcher> reader) {
        Piece(String regex, BiConsumer<DateScanner, Matcher> reader) {
            this(Pattern.compile(regex, Pattern.CASE_INSENSITIVE), reader);
        }
    }

    private static final Pattern ISO_DATE = Pattern.compile("(?:\\+\\d{0,2})?\\d{4}-\\d\\d(-\\d\\d)?");
    private static final Pattern MAIL_START = Pattern.compile("[A-Za-z]{3}, \\d");

    /** The first that matches is taken. */
    private static final List<Piece> PIECES = List.of(
            new Piece("[ ,]+|at\\b", (scanner, found) -> {}),
            new Piece("\\+?(\\d{4,6})([-/.])(\\d\\d?|[a-z]{3})\\2(\\d\\d?)(?!\\d)", (s, m) -> s.date(m, 1, 3, 4)),
            new Piece("(\\d{4})(\\d\\d)(\\d\\d)(?=[T ]\\d)", (s, m) -> s.date(m, 1, 2, 3)),
            new Piece("(\\d\\d?)/(\\d\\d?)/(\\d{4}|\\d\\d)(?!\\d)", (s, m) -> s.date(m, 3, 1, 2)),
            new Piece("(\\d\\d?)[-/]([a-z]{3,9})[-/](\\d{4}|\\d\\d)(?!\\d):?", (s, m) -> s.date(m, 3, 2, 1)),
            new Piece("\\d\\d?[-.] ?\\d\\d?[-.] ?\\d+", (scanner, found) -> {
                throw new DateTimeException("the order of day and month is ambiguous, write YYYY-MM-DD");
            }),
            new Piece("T?(\\d\\d?):(\\d\\d?)(?::(\\d\\d?)(?:[.,](\\d+))?)?(?!\\d)", DateScanner::time),
            new Piece("T(\\d\\d)(?:(\\d\\d)(?:(\\d\\d)(?:[.,](\\d+))?)?)?(?!\\d)", DateScanner::time),
            new Piece("(\\d\\d?)(?= ?[ap]\\.?m\\b)", (s, m) -> s.fields.set(Field.HOUR, number(m.group(1)))),
            new Piece("([ap])\\.?m\\b\\.?", DateScanner::halfOfDay),
            new Piece("(?:(?:GMT|UTC?) ?)?([+-])(\\d\\d?)(?::?(\\d\\d)(?::?(\\d\\d))?)?(?!\\d)", DateScanner::offset),
            new Piece("(\\d{1,6})(?!\\d)(?:st|nd|rd|th)?", DateScanner::dayOrYear),
            new Piece("\\[([\\w/+-]+)]", (s, m) -> s.fields.zone(m.group(1))),
            new Piece("\\((.*)\\)$", (s, m) -> s.fields.comment(m.group(1))),
            new Piece("([a-z]+(?:/[\\w/+-]+|\\d[a-z]{3}\\b)?)\\.?", DateScanner::word));

    private final DateFields fields;

    private DateScanner(DateFields fields) {
        this.fields = fields;
    }

    static DateFields scan(String text) {
        Matcher iso = ISO_DATE.matcher(text);
        // An ISO date alone is UTC, as in JavaScript.
        String whole = iso.matches() ? text + (iso.group(1) == null ? "-01" : "") + " UTC" : text;
        DateScanner scanner =
                new DateScanner(new DateFields(MAIL_START.matcher(text).lookingAt()));
        int at = 0;
        while (at < whole.length()) {
            at = scanner.readPiece(whole, at);
        }
        return scanner.fields;
    }

    private int readPiece(String text, int at) {
        for (Piece piece : PIECES) {
            Matcher found = piece.pattern().matcher(text).region(at, text.length());
            if (found.lookingAt()) {
                piece.reader().accept(this, found);
                return found.end();
            }
        }
        throw new DateTimeException("it cannot be read from character " + (at + 1) + " on");
    }

    private void date(Matcher found, int year, int month, int day) {
        String name = found.group(month);
        year(found.group(year));
        fields.set(Field.MONTH, Character.isDigit(name.charAt(0)) ? number(name) : named(Month.values(), name));
        fields.set(Field.DAY, number(found.group(day)));
    }

    private void year(String digits) {
        fields.set(Field.YEAR, number(digits));
        if (digits.length() == 2) {
            fields.centuryUnknown();
        }
    }

    private void time(Matcher found) {
        fields.set(Field.HOUR, number(found.group(1)));
        fields.set(Field.MINUTE, number(found.group(2)));
        fields.set(Field.SECOND, number(found.group(3)));
        String fraction = found.group(4);
        fields.set(Field.MILLI, fraction == null ? 0 : number((fraction + "00").substring(0, 3)));
    }

    private void halfOfDay(Matcher found) {
        fields.set(Field.HALF, found.group(1).equalsIgnoreCase("p") ? 12 : 0);
    }

    private void offset(Matcher found) {
        // Otherwise the -05 of 2021-03-04-05 would pass for a zone.
        if (!fields.has(Field.HOUR) && found.start(1) == found.start() && found.group(3) == null) {
            throw new DateTimeException("a signed number stands where no offset can");
        }
        int sign = found.group(1).equals("-") ? -1 : 1;
        ZoneOffset offset = ZoneOffset.ofHoursMinutesSeconds(
                sign * number(found.group(2)), sign * number(found.group(3)), sign * number(found.group(4)));
        fields.set(Field.OFFSET, offset.getTotalSeconds());
    }

    private void dayOrYear(Matcher found) {
        String digits = found.group(1);
        if (digits.length() <= 2 && !fields.has(Field.DAY)) {
            fields.set(Field.DAY, number(digits));
        } else if (digits.length() > 1) {
            year(digits);
        } else {
            throw new DateTimeException("it has a stray digit");
        }
    }

    private void word(Matcher found) {
        String word = found.group(1);
        int month = named(Month.values(), word);
        int weekday = named(DayOfWeek.values(), word);
        if (month > 0) {
            fields.set(Field.MONTH, month);
        } else if (weekday > 0) {
            fields.set(Field.WEEKDAY, weekday);
        } else {
            fields.zone(word);
        }
    }

    /** Counts from 1 to the name that starts with a word of three letters or more; 0 if none does. */
    private static int named(Enum<?>[] names, String word) {
        String start = word.toUpperCase(Locale.ROOT);
        for (int i = 0; i < names.length; i++) {
            if (start.length() >= 3 && names[i].name().startsWith(start)) {
                return i + 1;
            }
        }
        return 0;
    }

    private static int number(@Nullable String digits) {
        return digits == null ? 0 : Integer.parseInt(digits);
    }
}
