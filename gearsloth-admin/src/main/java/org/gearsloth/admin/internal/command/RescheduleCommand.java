package org.gearsloth.admin.internal.command;

import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;

/** Gives one task a new time. */
final class RescheduleCommand implements Command {
    @ParametersDelegate
    TaskFlags task = new TaskFlags();

    @ParametersDelegate
    WhenFlags when = new WhenFlags();

    @Override
    public String usage() {
        return """
                Usage: gearsloth reschedule ID --after DURATION [OPTION]...
                       gearsloth reschedule ID --at TIME [OPTION]...

                Give a task a new time, and all its deliveries back. One that has been sent gets a new id.

                Options:
                """ + TaskFlags.USAGE + WhenFlags.USAGE;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        long due = when.time(session.clock).orElseThrow(() -> new UsageException("give --after or --at"));
        return report(task.apply(operands, session, ref -> session.changes().reschedule(ref, due)), session);
    }

    static Exit report(Status.Live status, Session session) {
        StoredTask row = status.task();
        if (row.relations().workflow() != null) {
            session.answer(
                    status.toJson(), "Workflow " + row.id() + " goes on with the steps that have not succeeded.");
            return Exit.OK;
        }
        session.answer(
                status.toJson(),
                "Scheduled as task " + row.id() + " for "
                        + Times.describe(status.at(), session.clock.millis())
                        + (session.ledger().paused().contains(row.function()) ? ", but its function is paused." : "."));
        return Exit.OK;
    }
}
