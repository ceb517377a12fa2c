package org.gearsloth.task.internal.cron;

import java.time.YearMonth;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The days that the two day fields of a schedule pick in each month.
 *
 * @param either whether a day needs to match only one of the fields, as in crontab when neither starts with a star
 */
record CronDays(Set<Rule> ofMonth, Set<Rule> ofWeek, boolean either) {
    private static final Pattern FROM_END = Pattern.compile("l(?:-(\\d{1,9}))?(w)?");
    private static final Pattern NEAREST = Pattern.compile("(\\d{1,9})w");
    private static final Pattern IN_MONTH = Pattern.compile("(\\d{1,9}|[a-z]{3,9})(?:l|#(\\d{1,9}))");
    private static final Pattern NUMBERED = Pattern.compile("(?:^|[,-])\\d");
    private static final int SUNDAY = 0;
    private static final int SATURDAY = 6;

    /** Picks days of a month, as a bit for each. Bits past the month's end are dropped later. */
    sealed interface Rule {
        long in(YearMonth month);
    }

    private record Dates(long days) implements Rule {
        @Override
        public long in(YearMonth month) {
            return days;
        }
    }

    /** {@code L}, {@code L-2}, {@code 15W} and {@code LW}. A {@code date} of 0 or less counts back from the last. */
    private record Moving(int date, boolean toWorkday) implements Rule {
        @Override
        public long in(YearMonth month) {
            int last = month.lengthOfMonth();
            int day = date > 0 ? date : last + date;
            if (day < 1 || day > last) {
                return 0;
            }
            if (toWorkday && weekday(month, day) == SATURDAY) {
                day += day == 1 ? 2 : -1;
            } else if (toWorkday && weekday(month, day) == SUNDAY) {
                day += day == last ? -2 : 1;
            }
            return 1L << day;
        }
    }

    private record Weekdays(long weekdays) implements Rule {
        @Override
        public long in(YearMonth month) {
            long days = 0;
            int first = weekday(month, 1);
            for (int day = 1; day <= 31; day++) {
                days |= ((weekdays >> ((first + day - 1) % 7)) & 1) << day;
            }
            return days;
        }
    }

    /** {@code FRI#3}, or {@code FRIL} if {@code nth} is 0. */
    private record Nth(int weekday, int nth) implements Rule {
        @Override
        public long in(YearMonth month) {
            int first = 1 + Math.floorMod(weekday - CronDays.weekday(month, 1), 7);
            return 1L << (first + 7 * (nth > 0 ? nth - 1 : (month.lengthOfMonth() - first) / 7));
        }
    }

    /** Reads the two fields, in lower case. */
    static CronDays of(String monthField, String weekField, List<String> warnings) {
        if (monthField.equals("?") && NUMBERED.matcher(weekField).find()) {
            throw CronField.DAY_OF_WEEK.refusal(
                    weekField,
                    "is ambiguous beside a ?, since Monday is 1 in crontab and 2 in Quartz; write a name such as MON");
        }
        String dates = monthField.equals("?") ? "*" : monthField;
        String weekdays = weekField.equals("?") ? "*" : weekField;
        return new CronDays(
                ofMonth(dates, warnings),
                ofWeek(weekdays, warnings),
                !dates.startsWith("*") && !weekdays.startsWith("*"));
    }

    /** A bit for each day that is picked. */
    long in(YearMonth month) {
        long byDate = union(ofMonth, month);
        long byWeekday = union(ofWeek, month);
        return (either ? byDate | byWeekday : byDate & byWeekday) & ((2L << month.lengthOfMonth()) - 1);
    }

    private static Set<Rule> ofMonth(String list, List<String> warnings) {
        Set<Rule> rules = new HashSet<>();
        long plain = 0;
        for (String item : list.split(",", -1)) {
            Matcher fromEnd = FROM_END.matcher(item);
            Matcher nearest = NEAREST.matcher(item);
            if (fromEnd.matches()) {
                int back = fromEnd.group(1) == null ? 0 : Integer.parseInt(fromEnd.group(1));
                if (back > 30) {
                    throw CronField.DAY_OF_MONTH.refusal(item, "goes back more than 30 days");
                }
                rules.add(new Moving(-back, fromEnd.group(2) != null));
            } else if (nearest.matches()) {
                rules.add(new Moving(CronField.DAY_OF_MONTH.value(nearest.group(1)), true));
            } else {
                plain |= CronField.DAY_OF_MONTH.item(item, warnings);
            }
        }
        rules.add(new Dates(plain));
        return Set.copyOf(rules);
    }

    private static Set<Rule> ofWeek(String list, List<String> warnings) {
        Set<Rule> rules = new HashSet<>();
        long plain = 0;
        for (String item : list.split(",", -1)) {
            Matcher inMonth = IN_MONTH.matcher(item);
            if (inMonth.matches()) {
                int nth = inMonth.group(2) == null ? 0 : Integer.parseInt(inMonth.group(2));
                if (inMonth.group(2) != null && (nth < 1 || nth > 5)) {
                    throw CronField.DAY_OF_WEEK.refusal(item, "needs 1 to 5 after the #");
                }
                rules.add(new Nth(CronField.DAY_OF_WEEK.value(inMonth.group(1)) % 7, nth));
            } else {
                // To Quartz, L alone is the last day of the week.
                plain |= item.equals("l") ? 1L << SATURDAY : CronField.DAY_OF_WEEK.item(item, warnings);
            }
        }
        rules.add(new Weekdays(plain));
        return Set.copyOf(rules);
    }

    private static long union(Set<Rule> rules, YearMonth month) {
        long days = 0;
        for (Rule rule : rules) {
            days |= rule.in(month);
        }
        return days;
    }

    private static int weekday(YearMonth month, int day) {
        return month.atDay(day).getDayOfWeek().getValue() % 7;
    }
}
