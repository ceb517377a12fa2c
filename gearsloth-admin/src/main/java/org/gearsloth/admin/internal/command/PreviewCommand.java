package org.gearsloth.admin.internal.command;

import static java.util.Objects.requireNonNull;

import com.beust.jcommander.Parameter;
import java.time.ZoneId;
import java.util.List;
import java.util.OptionalLong;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.cron.Cron;
import org.gearsloth.task.internal.cron.Recurrence;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** Prints the next times of a schedule, which need not be stored. */
final class PreviewCommand implements Command {
    private static final int DEFAULT_COUNT = 5;

    @Parameter(names = "--timezone")
    @Nullable
    String timezone;

    @Parameter(names = "--key")
    @Nullable
    String key;

    @Parameter(names = "--from")
    @Nullable
    String from;

    @Parameter(names = "--count")
    int count = DEFAULT_COUNT;

    /** A schedule, one of its times, and the time from which it runs. */
    private record Plan(Recurrence recurrence, long anchor, long start) {}

    @Override
    public String usage() {
        return """
                Usage: gearsloth preview SCHEDULE [OPTION]...
                       gearsloth preview --key KEY [OPTION]...

                Print the next times of a schedule, such as '30 3 * * MON-FRI' or '@every 90m', in its zone. It stores
                nothing.

                Options:
                      --timezone ZONE        the schedule's zone; the default is UTC
                      --key KEY              take the schedule of the series with this key
                      --from TIME            start at TIME, and not now
                      --count N              how many times; the default is 5
                """;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if ((key == null) == operands.isEmpty() || (key != null && timezone != null)) {
            throw new UsageException("give either a schedule in quotes, with its --timezone, or --key");
        }
        long now = session.clock.millis();
        long start = from == null ? now : Times.moment("--from", from, session.clock);
        Plan plan = key == null ? typed(operands.get(0), start, session) : stored(key, start, session);
        ZoneId local = session.clock.getZone();
        ZoneId zone = plan.recurrence instanceof Cron cron ? cron.zone() : local;
        boolean both = !zone.getRules().equals(local.getRules());
        OptionalLong next = plan.recurrence.next(plan.start - 1, plan.anchor);
        for (int i = 0; i < count && next.isPresent(); i++) {
            long time = next.getAsLong();
            if (session.json) {
                session.terminal.element(JsonBuilder.quote(Dates.format(time)));
            } else {
                session.terminal.line(Times.inZone(time, zone) + (both ? " = " + Times.inZone(time, local) : "") + " ("
                        + Times.distance(time, now) + ")");
            }
            session.terminal.flush();
            next = plan.recurrence.next(time, plan.anchor);
        }
        if (session.json) {
            session.terminal.endArray();
        }
        return Exit.OK;
    }

    private Plan typed(String schedule, long start, Session session) {
        JsonBuilder options = new JsonBuilder().put("cron", schedule).put("timezone", timezone);
        try {
            TaskFields task = TaskFields.parse(new JsonBuilder()
                    .put("func_name", "preview")
                    .putObject("gearsloth", options)
                    .toBytes());
            task.warnings().forEach(warning -> session.terminal.complain("warning: " + warning));
            return new Plan(requireNonNull(task.options().recurrence()), start, start);
        } catch (BadInputException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
    }

    private static Plan stored(String key, long start, Session session) {
        session.awaitInbox();
        Detail detail = Detail.find(session.ledger(), new TaskRef.ByKey(key), Workers.UNKNOWN)
                .orElse(null);
        Recurrence recurrence = detail == null
                ? null
                : detail.fields().map(task -> task.options().recurrence()).orElse(null);
        if (detail == null || recurrence == null || !(detail.status() instanceof Status.Live live)) {
            throw Exit.NO_SUCH_TASK.because("no series has the key " + key);
        }
        return new Plan(recurrence, live.task().times().firstDue(), Math.max(start, live.at()));
    }
}
