package org.gearsloth.task.internal.time;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.Locale;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Excerpt;

/** The way in for every spelling but the canonical one: tidies the text, checks the range and words the refusal. */
public final class DateParser {
    /** Far above any real date, and low enough that no pattern or number can be slow. */
    private static final int MAX_LENGTH = 256;

    private static final String OUT_OF_RANGE = "it is outside the years 0 to 9999";
    private static final BigDecimal SECONDS_BELOW = BigDecimal.valueOf(100_000_000_000L);
    private static final BigDecimal SECONDS_FROM = BigDecimal.valueOf(Dates.MIN_MILLIS / 1000);
    private static final Pattern NUMBER = Pattern.compile("[+-]?(?:\\d++\\.?\\d*+|\\.\\d++)(?:[eE][+-]?\\d++)?");
    private static final Pattern YEAR = Pattern.compile("\\d{4}");
    private static final Pattern COMPACT = Pattern.compile("20\\d{6}(?:\\d{4}|\\d{6})?");
    private static final DateTimeFormatter COMPACT_FORM =
            DateTimeFormatter.ofPattern("uuuuMMddHHmmss", Locale.ROOT).withResolverStyle(ResolverStyle.STRICT);

    /** In JavaScript, {@code new Date() + 1000} appends the number to this text, and the result still parses. */
    private static final Pattern JAVASCRIPT =
            Pattern.compile("\\s*+(\\w{3} \\w{3} \\d\\d \\d{4} \\d\\d:\\d\\d:\\d\\d GMT[+-]\\d{4}) \\([^)]*+\\)");

    private static final Pattern SLASHED = Pattern.compile("(?<![\\d/])(0?[1-9]|1[0-2])/(0?[1-9]|1[0-2])/\\d{2,4}");

    private DateParser() {}

    static long parse(String text, ZoneId localZone) {
        return checked(text, () -> {
            Matcher javaScript = JAVASCRIPT.matcher(text);
            String tidy = tidy(javaScript.lookingAt() ? javaScript.group(1) : text);
            if (!NUMBER.matcher(tidy).matches()) {
                return DateScanner.scan(tidy).toEpochMillis(localZone);
            }
            if (YEAR.matcher(tidy).matches()) {
                return DateScanner.scan(tidy + "-01").toEpochMillis(localZone);
            }
            return compact(tidy)
                    .map(time -> time.atZone(localZone).toInstant().toEpochMilli())
                    .orElseGet(() -> fromNumber(tidy));
        });
    }

    /** A JSON number always counts from 1970, whatever its digits spell. */
    public static long parseNumber(String digits) {
        return checked(digits, () -> fromNumber(tidy(digits)));
    }

    static Optional<String> doubt(String text) {
        Matcher date = SLASHED.matcher(text);
        if (!date.find() || Integer.parseInt(date.group(1)) == Integer.parseInt(date.group(2))) {
            return Optional.empty();
        }
        return Optional.of("The date " + Excerpt.of(date.group()) + " was read with the month first, as day "
                + date.group(2) + " of month " + date.group(1) + "; write YYYY-MM-DD to be sure");
    }

    private static Optional<LocalDateTime> compact(String digits) {
        try {
            return COMPACT.matcher(digits).matches()
                    ? Optional.of(LocalDateTime.parse((digits + "000000").substring(0, 14), COMPACT_FORM))
                    : Optional.empty();
        } catch (DateTimeException spellsNoDate) {
            return Optional.empty();
        }
    }

    private static long checked(String text, LongSupplier reader) {
        try {
            long millis = reader.getAsLong();
            if (millis < Dates.MIN_MILLIS || millis > Dates.MAX_MILLIS) {
                throw new DateTimeException(OUT_OF_RANGE);
            }
            return millis;
        } catch (DateTimeException e) {
            throw new BadInputException("\"at\" is not a date: " + e.getMessage() + ": " + Excerpt.of(text));
        }
    }

    /** Makes each run of spaces of any kind one plain space. JavaScript puts U+202F before AM and PM. */
    private static String tidy(String text) {
        StringBuilder tidy = new StringBuilder();
        boolean gap = false;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            if (Character.isWhitespace(c) || Character.isSpaceChar(c)) {
                gap = !tidy.isEmpty();
            } else if (tidy.length() >= MAX_LENGTH) {
                throw new DateTimeException("it is longer than " + MAX_LENGTH + " characters");
            } else {
                tidy.append(gap ? " " : "").append(c);
                gap = false;
            }
        }
        if (tidy.isEmpty()) {
            throw new DateTimeException("it is empty");
        }
        return tidy.toString();
    }

    private static long fromNumber(String digits) {
        // A double tells the size at once, where BigDecimal would write out a huge exponent.
        double size = Math.abs(Double.parseDouble(digits));
        if (size > 1e15) {
            throw new DateTimeException("the number is too large, " + OUT_OF_RANGE);
        }
        if (size < 1e-4) {
            return 0;
        }
        BigDecimal number = new BigDecimal(digits);
        boolean seconds = number.compareTo(SECONDS_BELOW) < 0 && number.compareTo(SECONDS_FROM) >= 0;
        return number.movePointRight(seconds ? 3 : 0)
                .setScale(0, RoundingMode.FLOOR)
                .longValueExact();
    }
}
