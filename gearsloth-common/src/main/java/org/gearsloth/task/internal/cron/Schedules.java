package org.gearsloth.task.internal.cron;

import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Excerpt;
import org.gearsloth.task.internal.time.Lengths;
import org.gearsloth.task.internal.time.ZoneNames;
import org.jspecify.annotations.Nullable;

/** Reads the options {@code cron} and {@code timezone}. A series is read again for each occurrence, hence the cache. */
public final class Schedules {
    private static final int MAX_LENGTH = 1024;
    private static final int CACHE_SIZE = 256;
    private static final ZoneId UTC = ZoneId.of("UTC");
    private static final Pattern ZONE = Pattern.compile("(?is)(?:CRON_)?TZ=(\\S*+)\\s*+(.*)");
    private static final Pattern EVERY = Pattern.compile("(?is)@every\\s(.*)");

    private static final Pattern EVERY_IN_WORDS = Pattern.compile("(?is)every\\s+(.*)");
    /** A whole schedule, and then a word that cannot be its day of the week. */
    private static final Pattern ZONE_AT_END = Pattern.compile(
            "(?is)((?!@every\\s)@\\S++|\\S++(?:\\s++\\S++){4,6})\\s++(?!sun|mon|tue|wed|thu|fri|sat|l$|l,)([a-z]\\S*+)");

    private record Key(String expression, @Nullable String timezone) {}

    private static final Map<Key, Recurrence> CACHE = new ConcurrentHashMap<>();

    private Schedules() {}

    /**
     * Reads a crontab schedule, a nickname or {@code @every LENGTH}, each perhaps after {@code CRON_TZ=ZONE}. The first
     * two may also end in a zone.
     *
     * @param timezone an IANA name, or null for UTC
     * @throws BadInputException for bad syntax, an unknown zone, or a schedule that never fires
     */
    public static Recurrence parse(String expression, @Nullable String timezone) {
        if (expression.length() > MAX_LENGTH) {
            throw CronCalendar.refusal("it is longer than " + MAX_LENGTH + " characters");
        }
        Key key = new Key(expression, timezone);
        Recurrence recurrence = CACHE.get(key);
        if (recurrence == null) {
            recurrence = read(expression.replaceAll("\\h", " ").strip(), timezone);
            if (CACHE.size() >= CACHE_SIZE) {
                CACHE.clear();
            }
            CACHE.put(key, recurrence);
        }
        return recurrence;
    }

    private static Recurrence read(String line, @Nullable String timezone) {
        ZoneId zone = timezone == null ? UTC : zone("\"timezone\"", timezone);
        String schedule = line;
        Matcher prefix = ZONE.matcher(line);
        if (prefix.matches()) {
            ZoneId named = zone("\"cron\" is not a schedule: its CRON_TZ", prefix.group(1));
            if (timezone != null && !named.getRules().equals(zone.getRules())) {
                throw CronCalendar.refusal("its CRON_TZ is " + named + ", but \"timezone\" is " + zone);
            }
            zone = named;
            schedule = prefix.group(2);
        }
        Matcher every = EVERY.matcher(schedule);
        if (every.matches()) {
            return interval(every.group(1));
        }
        Matcher words = EVERY_IN_WORDS.matcher(schedule);
        if (words.matches()) {
            throw CronCalendar.refusal(inPlaceOfWords(words.group(1)));
        }
        Matcher suffix = ZONE_AT_END.matcher(schedule);
        if (!suffix.matches()) {
            return Cron.of(schedule, zone);
        }
        ZoneId last = zone("\"cron\" is not a schedule: its last word is no day of the week, and", suffix.group(2));
        if ((timezone != null || prefix.matches()) && !last.getRules().equals(zone.getRules())) {
            throw CronCalendar.refusal("it ends in " + last + ", but "
                    + (timezone != null ? "\"timezone\"" : "its CRON_TZ") + " is " + zone);
        }
        return Cron.of(suffix.group(1), last);
    }

    /** Says what to write for the words after "every". They are not accepted, since an interval and a cron step differ. */
    private static String inPlaceOfWords(String words) {
        for (String length : List.of(words, "1 " + words)) {
            try {
                return "for a fixed interval, write \"@every " + Lengths.format(Lengths.parse(length)) + "\"";
            } catch (BadInputException notALength) {
                // "every hour" is a length only with a number in front.
            }
        }
        return "write five fields, such as \"0 9 * * MON\" for Mondays at 9:00, or an interval such as \"@every 20m\"";
    }

    private static Interval interval(String length) {
        long millis;
        try {
            millis = Lengths.parse(length);
        } catch (BadInputException e) {
            throw CronCalendar.refusal("what follows @every " + e.getMessage());
        }
        if (millis == 0) {
            throw CronCalendar.refusal("what follows @every must be positive, such as 90s or 5min");
        }
        return new Interval(millis);
    }

    private static ZoneId zone(String subject, String name) {
        try {
            return ZoneNames.region(name.strip());
        } catch (DateTimeException unknown) {
            throw new BadInputException(subject + " is not a known zone, such as Europe/Helsinki: " + Excerpt.of(name));
        }
    }
}
