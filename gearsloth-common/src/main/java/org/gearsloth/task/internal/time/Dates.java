package org.gearsloth.task.internal.time;

import java.nio.charset.StandardCharsets;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.time.ZoneId;
import java.util.Optional;

/**
 * Reads and writes a task's times. The form {@code 2021-03-04T05:06:07.000Z} is handled here, digit by digit, since
 * every task passes through it several times. The classes for other spellings load only when one turns up.
 */
public final class Dates {
    /** The last millisecond of the year 9999. */
    public static final long MAX_MILLIS = 253_402_300_799_999L;

    /** The first millisecond of the year 0. */
    public static final long MIN_MILLIS = -62_167_219_200_000L;

    private static final String FORM = "0000-00-00T00:00:00.000Z";
    private static final int DAY_MILLIS = 86_400_000;
    private static final long OTHER_FORM = Long.MIN_VALUE;

    private Dates() {}

    /**
     * Reads a date in any spelling that {@code at} allows.
     *
     * @param text a date, or a number of milliseconds (seconds, below 10^11) since 1970 unless its digits spell a date
     * @param localZone the zone of a time that names none
     * @return epoch milliseconds, in the years 0 to 9999
     * @throws org.gearsloth.task.internal.input.BadInputException if the date is unreadable, ambiguous or impossible
     */
    public static long parse(String text, ZoneId localZone) {
        long millis = parseCanonical(text);
        return millis != OTHER_FORM ? millis : DateParser.parse(text, localZone);
    }

    /** Says how a date was read, if much of the world would read it otherwise. */
    public static Optional<String> doubt(String text) {
        return text.indexOf('/') < 0 ? Optional.empty() : DateParser.doubt(text);
    }

    /**
     * Writes a time as {@code 2021-03-04T05:06:07.000Z}.
     *
     * @param epochMillis the time; one outside the years 0 to 9999 is written as the nearest one inside
     * @return 24 characters that {@link #parse} reads back
     */
    public static String format(long epochMillis) {
        long millis = Math.max(MIN_MILLIS, Math.min(MAX_MILLIS, epochMillis));
        LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(millis, DAY_MILLIS));
        int time = Math.floorMod(millis, DAY_MILLIS);
        byte[] text = FORM.getBytes(StandardCharsets.ISO_8859_1);
        put(text, 4, date.getYear());
        put(text, 7, date.getMonthValue());
        put(text, 10, date.getDayOfMonth());
        put(text, 13, time / 3_600_000);
        put(text, 16, time / 60_000 % 60);
        put(text, 19, time / 1000 % 60);
        put(text, 23, time % 1000);
        return new String(text, StandardCharsets.ISO_8859_1);
    }

    /** Leaves impossible dates to the general parser too, which explains them. */
    private static long parseCanonical(String text) {
        if (!hasCanonicalShape(text)) {
            return OTHER_FORM;
        }
        int year = digits(text, 0, 4);
        int month = digits(text, 5, 7);
        int day = digits(text, 8, 10);
        int hour = digits(text, 11, 13);
        int minute = digits(text, 14, 16);
        int second = digits(text, 17, 19);
        if (month < 1 || month > 12 || day < 1 || day > Month.of(month).length(Year.isLeap(year))) {
            return OTHER_FORM;
        }
        if (hour > 23 || minute > 59 || second > 59) {
            return OTHER_FORM;
        }
        long time = ((hour * 60L + minute) * 60 + second) * 1000 + digits(text, 20, 23);
        return LocalDate.of(year, month, day).toEpochDay() * DAY_MILLIS + time;
    }

    private static boolean hasCanonicalShape(String text) {
        if (text.length() != FORM.length()) {
            return false;
        }
        for (int i = 0; i < FORM.length(); i++) {
            char found = text.charAt(i);
            char wanted = FORM.charAt(i);
            if (wanted == '0' ? found < '0' || found > '9' : found != wanted) {
                return false;
            }
        }
        return true;
    }

    private static int digits(String text, int start, int end) {
        int value = 0;
        for (int i = start; i < end; i++) {
            value = value * 10 + text.charAt(i) - '0';
        }
        return value;
    }

    private static void put(byte[] text, int end, int value) {
        int at = end;
        for (int rest = value; rest > 0; rest /= 10) {
            text[--at] = (byte) ('0' + rest % 10);
        }
    }
}
