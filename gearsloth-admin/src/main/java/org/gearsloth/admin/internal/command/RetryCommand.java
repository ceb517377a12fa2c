package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import java.util.Optional;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.model.Relations;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.TaskRef;

/** Runs tasks again: failed ones, or one from its record. */
final class RetryCommand implements Command {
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
                Usage: gearsloth retry ID [OPTION]...
                       gearsloth retry --all [OPTION]...

                Run failed and retrying tasks now, with all their deliveries back. One task that has ended, in
                whichever way, is run again from its record. A workflow goes on from its failed steps. Retrying many
                tasks leaves out any whose key has succeeded since.

                Options:
                """ + TaskFlags.USAGE + """
                      --all                  every failed and retrying task that the options below pick
                      --phase PHASE          only those that are failed, or only those that are retrying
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
            return task.apply(
                    operands,
                    session,
                    ref -> retry(
                            session.ledger()
                                    .status(List.of(ref), Workers.UNKNOWN)
                                    .get(0),
                            session));
        }
        Filter filter = flags.within(Filter.FAILING, "to run any other task again, name it", session);
        return new BulkChange(session, "Retry", "Retried").run(filter, yes, Sweep::retry);
    }

    private static Optional<Exit> retry(Status named, Session session) {
        Status status = target(named, session);
        if (status instanceof Status.Past past) {
            return Optional.of(runAgain(past, session));
        }
        if (!(status instanceof Status.Live live)) {
            return Optional.empty();
        }
        String id = live.id();
        if (!Filter.FAILING.contains(live.phase())) {
            throw Exit.FAILED.because("task " + id + " has not failed: it is "
                    + live.phase().word() + ". To run it now all the same: gearsloth reschedule " + id + " --at now");
        }
        return session.changes()
                .reschedule(new TaskRef.ById(id), session.clock.millis())
                .map(revived -> RescheduleCommand.report(revived, session));
    }

    /**
     * Running a record again would make a second copy of a task that has been retried already, or a step outside its
     * workflow. So the retry goes to the task's new id, or to the failed workflow.
     */
    private static Status target(Status named, Session session) {
        if (!(named instanceof Status.Past past) || past.phase() == Phase.SUCCEEDED) {
            return named;
        }
        Status latest = Endings.latest(session.ledger(), past, Workers.UNKNOWN);
        if (latest instanceof Status.Live live && !Endings.word(past).equals("replaced")) {
            session.terminal.note("Task " + past.ended().id() + " was retried as task " + live.id() + ".");
            return live;
        }
        if (latest instanceof Status.Past last
                && last.phase() != Phase.SUCCEEDED
                && last.relations().owner() instanceof Relations.OfWorkflow owner) {
            Status workflow = session.ledger()
                    .status(List.of(new TaskRef.ById(owner.id())), Workers.UNKNOWN)
                    .get(0);
            if (workflow instanceof Status.Live) {
                session.terminal.note("Task " + past.ended().id() + " is a step of workflow " + owner.id()
                        + ", which runs it again.");
                return workflow;
            }
        }
        return past;
    }

    private static Exit runAgain(Status.Past past, Session session) {
        String id = session.changes().runAgain(past.ended(), session.clock);
        Status status = session.ledger()
                .status(List.of(new TaskRef.ById(id)), Workers.UNKNOWN)
                .get(0);
        if (status instanceof Status.Live live) {
            return RescheduleCommand.report(live, session);
        }
        session.answer(status.toJson(), "Ran again as task " + id + ".");
        return Exit.OK;
    }
}
