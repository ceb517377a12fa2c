package org.gearsloth.task.internal.time;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Decimals;
import org.gearsloth.task.internal.input.Excerpt;

/** Reads and writes lengths of time, for tasks, files and flags alike. Fractions round up, so that nothing is early. */
public final class Lengths {
    /** Low enough that no pattern or number can be slow. */
    private static final int MAX_LENGTH = 400;

    private static final String RULE = "must be a length of time, such as 90, 5min, 1h 30m or PT5M";
    private static final String TOO_LARGE = "is too large to be a time";
    private static final String NO_MONTHS = RULE + " (months and years vary in length, so count in days)";

    private static final String AMOUNT = "(\\d++(?:\\.\\d*+)?|\\.\\d++)";
    private static final Pattern PART = Pattern.compile(AMOUNT + "\\h*+([A-Za-z]++)(?:,?\\h++(?:(?i)and\\h++)?(?!$))?");
    private static final Pattern ISO = Pattern.compile(
            "P(?=.)(?:#Y)?(?:#M)?(?:#W)?(?:#D)?(?:T(?=.)(?:#H)?(?:#M)?(?:#S)?)?".replace("#", "(\\d++(?:[.,]\\d++)?)"),
            Pattern.CASE_INSENSITIVE);
    private static final List<String> CALENDAR_UNITS =
            List.of("mo", "mon", "mos", "month", "months", "y", "yr", "yrs", "year", "years");

    private enum Unit {
        WEEK(604_800_000, "w", "wk", "wks", "week", "weeks"),
        DAY(86_400_000, "d", "day", "days"),
        HOUR(3_600_000, "h", "hr", "hrs", "hour", "hours"),
        MINUTE(60_000, "m", "min", "mins", "minute", "minutes"),
        SECOND(1000, "s", "sec", "secs", "second", "seconds"),
        MILLISECOND(1, "ms", "msec", "msecs", "milli", "millis", "millisecond", "milliseconds");

        private final long millis;
        private final String symbol;
        private final String spellings;

        Unit(long millis, String... names) {
            this.millis = millis;
            symbol = names[0];
            spellings = " " + String.join(" ", names) + " ";
        }

        BigDecimal times(String amount) {
            return new BigDecimal(amount.replace(',', '.')).multiply(BigDecimal.valueOf(millis));
        }
    }

    private Lengths() {}

    /**
     * Reads seconds as a number, units such as {@code 1h 30m}, or ISO 8601, as milliseconds.
     *
     * @throws BadInputException if it is none of them or is negative. The message reads on from the name of a field or
     *     flag: "must be a length of time, such as ...".
     */
    public static long parse(String text) {
        try {
            long millis = signed(text);
            if (millis < 0) {
                throw new BadInputException("cannot be negative");
            }
            return millis;
        } catch (BadInputException e) {
            throw new BadInputException(e.getMessage() + ": " + Excerpt.of(text));
        }
    }

    /** Writes a length such as {@code 1h30m}, which {@link #parse} reads back exactly unless it is negative. */
    public static String format(long millis) {
        StringBuilder text = new StringBuilder(millis < 0 ? "-" : "");
        long rest = millis;
        for (Unit unit : Unit.values()) {
            if (unit != Unit.WEEK && rest / unit.millis != 0) {
                text.append(Math.abs(rest / unit.millis)).append(unit.symbol);
                rest %= unit.millis;
            }
        }
        return millis == 0 ? "0s" : text.toString();
    }

    /** The message of a refusal is the rule alone, to which the caller adds the name and the value. */
    public static long signed(String written) {
        // Pasted text brings no-break spaces.
        String text = written.length() <= MAX_LENGTH
                ? written.replace('\u00a0', ' ').replace('\u202f', ' ').strip()
                : "";
        double seconds = Decimals.parse(text);
        if (!Double.isNaN(seconds)) {
            // The subtraction undoes binary rounding: 1.001 * 1000 must not become 1002.
            double millis = Math.ceil(seconds * 1000 - 1e-6);
            if (millis > Dates.MAX_MILLIS) {
                throw new BadInputException(TOO_LARGE);
            }
            return (long) millis;
        }
        boolean negative = text.startsWith("-");
        String unsigned = negative || text.startsWith("+") ? text.substring(1) : text;
        Matcher iso = ISO.matcher(unsigned);
        BigDecimal millis = iso.matches() ? sumOfIso(iso) : sumOfParts(unsigned);
        if (millis.compareTo(BigDecimal.valueOf(Dates.MAX_MILLIS)) > 0) {
            throw new BadInputException(TOO_LARGE);
        }
        return (negative ? millis.negate() : millis)
                .setScale(0, RoundingMode.CEILING)
                .longValueExact();
    }

    private static BigDecimal sumOfIso(Matcher iso) {
        BigDecimal sum = BigDecimal.ZERO;
        for (int group = 1; group <= iso.groupCount(); group++) {
            String amount = iso.group(group);
            // Some libraries write every part, with zeros for years and months.
            if (amount == null || amount.matches("[0.,]+")) {
                continue;
            }
            if (group <= 2) {
                throw new BadInputException(NO_MONTHS);
            }
            sum = sum.add(Unit.values()[group - 3].times(amount));
        }
        return sum;
    }

    private static BigDecimal sumOfParts(String text) {
        BigDecimal sum = BigDecimal.ZERO;
        Matcher part = PART.matcher(text);
        int at = 0;
        do {
            if (!part.region(at, text.length()).lookingAt()) {
                throw new BadInputException(RULE);
            }
            sum = sum.add(unit(part.group(2)).times(part.group(1)));
            at = part.end();
        } while (at < text.length());
        return sum;
    }

    private static Unit unit(String name) {
        if (name.equals("M")) {
            throw new BadInputException(RULE + " (M could be months, so write m or min for minutes)");
        }
        String lower = name.toLowerCase(Locale.ROOT);
        for (Unit unit : Unit.values()) {
            if (unit.spellings.contains(" " + lower + " ")) {
                return unit;
            }
        }
        throw new BadInputException(CALENDAR_UNITS.contains(lower) ? NO_MONTHS : RULE);
    }
}
