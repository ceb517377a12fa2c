package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.StoredTask;
import org.gearsloth.engine.query.Status;
import org.gearsloth.store.State;

/** Removes one task, or all that the flags pick. */
final class CancelCommand implements Command {
    @ParametersDelegate
    TaskFlags task = new TaskFlags();

    @ParametersDelegate
    FilterFlags flags = new FilterFlags();

    @Parameter(names = "--all")
    boolean all;

    @Parameter(names = {"-y", "--yes"})
    boolean yes;

    @Override
    public String usage() {
        return """
                Usage: gearsloth cancel ID [OPTION]...
                       gearsloth cancel --all [OPTION]...

                Remove one task, or many. Cancelling a recurring task ends its series, and cancelling a workflow ends
                its steps. Failed tasks stay, unless --phase or --state names them.

                Options:
                """ + TaskFlags.USAGE + """
                      --all                  every task that may still run, of those that the options below pick
                      --phase PHASE          scheduled, waiting, running, retrying or failed, or several with commas
                """ + FilterFlags.STATE_USAGE + FilterFlags.USAGE + BulkChange.USAGE;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if ((all || flags.isGiven()) == task.isGiven(operands)) {
            throw new UsageException("name one task, or pick many with --all or a filter such as --function");
        }
        if (task.isGiven(operands)) {
            Status.Live status =
                    task.apply(operands, session, ref -> session.changes().cancel(ref));
            StoredTask row = status.task();
            session.answer(
                    status.toJson(),
                    "Cancelled task " + row.id()
                            + (status.state() == State.RUNNING ? ". It has been sent, so it may still run." : "."));
            return Exit.OK;
        }
        Filter filter =
                flags.within(flags.namesPhases() ? Filter.STORED : Filter.OPEN, "the others have ended", session);
        return new BulkChange(session, "Cancel", "Cancelled").run(filter, yes, Sweep::remove);
    }
}
