package org.gearsloth.admin.internal.command;

import java.time.Clock;
import java.time.Duration;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.cron.Cron;
import org.gearsloth.task.internal.cron.Recurrence;

/**
 * A task that an injector would take, and what it would make of it.
 *
 * @param due when it first falls due, which may be past
 */
record CheckedTask(TaskFields fields, long due, Clock clock) {
    private static final long LONG_PAST_MILLIS = Duration.ofDays(1).toMillis();
    private static final int TIMES_SHOWN = 3;

    /** Throws what the injector would refuse the task with. */
    static CheckedTask check(byte[] json, Clock clock) {
        TaskFields fields = TaskFields.parse(json);
        return new CheckedTask(fields, fields.firstDue(clock.millis(), clock.getZone()), clock);
    }

    byte[] json() {
        return fields.json().bytes();
    }

    List<String> warnings() {
        List<String> warnings = new ArrayList<>(fields.warnings());
        // The past start of an interval is how one sets its time of day.
        if (due < clock.millis() - LONG_PAST_MILLIS && fields.options().recurrence() == null) {
            warnings.add("The time was read as " + local(due) + ", so the task runs at once");
        }
        return warnings;
    }

    /** Says when the task runs, given the time that it was stored with. */
    List<String> timetable(long first) {
        Recurrence recurrence = fields.options().recurrence();
        if (recurrence == null) {
            return List.of("Runs at " + local(first) + ".");
        }
        ZoneId zone = recurrence instanceof Cron cron ? cron.zone() : ZoneId.of("UTC");
        boolean both = !zone.getRules().equals(clock.getZone().getRules());
        List<String> lines = new ArrayList<>(List.of("Repeats " + recurrence + ". The next times are:"));
        OptionalLong next = OptionalLong.of(first);
        for (int i = 0; i < TIMES_SHOWN && next.isPresent(); i++) {
            long time = next.getAsLong();
            lines.add("  " + (both ? Times.inZone(time, zone) + " = " : "") + local(time));
            next = recurrence.next(time, due);
        }
        return lines;
    }

    /** Such as {@code Tue 2031-03-04 07:06:07 Europe/Helsinki (in 2h)}. */
    String local(long time) {
        return Times.inZone(time, clock.getZone()) + " (" + Times.distance(time, clock.millis()) + ")";
    }
}
