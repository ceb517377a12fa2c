package org.gearsloth.task.internal.cron;

import java.time.Month;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.input.Excerpt;

/** A field of a crontab line, and the values that its names, ranges and steps stand for. */
enum CronField {
    SECOND(0, 59),
    MINUTE(0, 59),
    HOUR(0, 23),
    DAY_OF_MONTH(1, 31),
    MONTH(1, 12),
    DAY_OF_WEEK(0, 7);

    private static final Pattern ITEM =
            Pattern.compile("(?:\\*|(\\d{1,9}|[a-z]{3,9})(?:-(\\d{1,9}|[a-z]{3,9}))?)(?:/(\\d{1,9}))?");
    private static final List<String> WEEKDAYS =
            List.of("sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday");
    private static final List<String> MONTHS = Stream.of(Month.values())
            .map(month -> month.name().toLowerCase(Locale.ROOT))
            .toList();

    private final int least;
    private final int most;

    CronField(int least, int most) {
        this.least = least;
        this.most = most;
    }

    /** Expands a list in lower case, to a bit for each value. Sunday comes out as 0, however it was written. */
    long values(String list, List<String> warnings) {
        long values = 0;
        for (String item : list.split(",", -1)) {
            values |= item(item, warnings);
        }
        return values;
    }

    long item(String item, List<String> warnings) {
        Matcher parts = ITEM.matcher(item);
        if (!parts.matches()) {
            throw refusal(
                    item,
                    item.equals("?") ? "can stand only for a whole day field" : "is not a value, a range or a step");
        }
        int from = parts.group(1) == null ? least : value(parts.group(1));
        boolean single = parts.group(1) != null && parts.group(3) == null;
        int to = parts.group(2) != null ? value(parts.group(2)) : single ? from : most;
        int step = parts.group(3) == null ? 1 : Integer.parseInt(parts.group(3));
        if (step == 0) {
            throw refusal(item, "has a step of zero");
        }
        if (step > size()) {
            warnings.add("The step of " + Excerpt.of(item) + " in \"cron\" is larger than its field, so it means "
                    + label() + " " + from + " alone; for a fixed interval use \"every\"");
        }
        long values = 0;
        for (int value = from; value <= (to < from ? to + size() : to); value += step) {
            values |= 1L << (least + (value - least) % size());
        }
        return values;
    }

    /** Reads a number, or the first three or more letters of a name. */
    int value(String word) {
        if (!Character.isDigit(word.charAt(0))) {
            List<String> names = this == MONTH ? MONTHS : this == DAY_OF_WEEK ? WEEKDAYS : List.of();
            for (int i = 0; i < names.size(); i++) {
                if (names.get(i).startsWith(word)) {
                    return least + i;
                }
            }
            throw refusal(word, "is an unknown name");
        }
        int value = Integer.parseInt(word);
        if (value < least || value > most) {
            throw refusal(word, "is not between " + least + " and " + most);
        }
        return value;
    }

    BadInputException refusal(String text, String cause) {
        return CronCalendar.refusal("the " + label() + " " + Excerpt.of(text) + " " + cause);
    }

    private int size() {
        return this == DAY_OF_WEEK ? 7 : most - least + 1;
    }

    private String label() {
        return name().toLowerCase(Locale.ROOT).replace('_', ' ');
    }
}
