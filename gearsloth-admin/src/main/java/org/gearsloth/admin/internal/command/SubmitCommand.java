package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.OptionalLong;
import java.util.Set;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/** Hands tasks to an injector, as any client would. */
final class SubmitCommand implements Command {
    private static final Duration STATUS_PATIENCE = Duration.ofSeconds(5);

    @ParametersDelegate
    NewTaskFlags task = new NewTaskFlags();

    @Parameter(names = "--input")
    @Nullable
    String input;

    @Parameter(names = "--wait")
    boolean wait;

    @Parameter(names = {"-y", "--yes"})
    boolean yes;

    @Override
    public String usage() {
        return """
                Usage: gearsloth submit FUNCTION [PAYLOAD] [OPTION]...
                       gearsloth submit --input FILE [OPTION]...

                Schedule one task, or those in a file, and print the ids. An injector must be running.

                Options:
                      --input FILE           read a JSON task, an array of them or JSON Lines; - is standard input
                      --wait                 print the task's result instead, and exit 0 only if it succeeds
                  -y, --yes                  do not ask about a likely mistake
                """ + NewTaskFlags.USAGE;
    }

    @Override
    public int maxOperands() {
        return 2;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if (input == null ? operands.isEmpty() : (!operands.isEmpty() || task.isGiven() || wait)) {
            throw new UsageException("give either a function with its task's options, or --input alone");
        }
        Warnings warnings = new Warnings(session.terminal, yes);
        if (input != null) {
            return new Upload(session, warnings).from(input);
        }
        CheckedTask checked = check(operands, session);
        warnings.show("", task.warnings());
        warnings.show("", checked.warnings());
        warnings.confirm();
        Injection injection = Injection.open(session);
        Injection.Stored stored = store(injection, checked);
        String id = stored.ids().get(0);
        if (wait) {
            session.terminal.note("Waiting for task " + id + ".");
        } else {
            session.answer(JsonBuilder.array(List.of(id)), id);
        }
        warnings.show("", stored.warnings());
        // The key may have been kept, by a task with another time.
        OptionalLong due = checked.fields().options().key() == null
                ? OptionalLong.of(Math.max(checked.due(), session.clock.millis()))
                : storedTime(injection, id);
        due.ifPresent(time -> (stored.keptOtherSchedule()
                        ? List.of("Runs next at " + checked.local(time) + ".")
                        : checked.timetable(time))
                .forEach(session.terminal::note));
        return wait ? Ending.await(id, session) : Exit.OK;
    }

    private CheckedTask check(List<String> operands, Session session) {
        CheckedTask checked;
        try {
            checked = CheckedTask.check(task.json(operands, session.clock), session.clock);
        } catch (BadInputException e) {
            throw new UsageException(String.valueOf(e.getMessage()), e);
        }
        if (wait && checked.fields().options().recurrence() != null) {
            throw new UsageException("--wait cannot wait for a series, which does not end");
        }
        return checked;
    }

    private static Injection.Stored store(Injection injection, CheckedTask task) {
        try {
            return injection.store(List.of(task.json()));
        } catch (GearmanException e) {
            throw Injection.isRefusal(e)
                    ? Exit.FAILED.because("the task was not stored. " + e.getMessage())
                    : Exit.PARTIAL.because("the task may or may not be stored. " + e.getMessage());
        }
    }

    /** Empty if the injector does not say. A task that is no longer scheduled has been sent, and so runs now. */
    private static OptionalLong storedTime(Injection injection, String id) {
        try {
            Request request =
                    Request.of(Functions.STATUS, new JsonBuilder().put("id", id).toBytes());
            Fields status = Fields.of(injection.call(request, STATUS_PATIENCE), Set.of("state", "at"));
            Json state = status.get("state");
            Json at = status.get("at");
            return OptionalLong.of(
                    state != null && at != null && state.text().equals("scheduled")
                            ? Dates.parse(at.text(), ZoneOffset.UTC)
                            : System.currentTimeMillis());
        } catch (GearmanException e) {
            return OptionalLong.empty();
        }
    }
}
