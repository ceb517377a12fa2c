package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import java.util.Set;
import org.gearsloth.admin.internal.change.Sweep;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Phase;
import org.jspecify.annotations.Nullable;

/** Removes failed tasks, or records. */
final class PurgeCommand implements Command {
    @ParametersDelegate
    FilterFlags flags = new FilterFlags();

    @Parameter(names = "--history")
    boolean history;

    @Parameter(names = "--key")
    @Nullable
    String key;

    @Parameter(names = {"-y", "--yes"})
    boolean yes;

    @Override
    public String usage() {
        return """
                Usage: gearsloth purge [OPTION]...
                       gearsloth purge --history [OPTION]...

                Remove failed tasks for good; their records stay. With --history, remove the records of ended tasks,
                with their payloads and results. A task's time is when it failed or ended.

                Options:
                      --history              remove records, and no task
                      --phase PHASE          with --history: succeeded, failed, cancelled, expired or skipped
                      --key KEY              only those with this key
                """ + FilterFlags.STATE_USAGE + FilterFlags.USAGE + BulkChange.USAGE;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        BulkChange change = new BulkChange(session, "Purge", "Purged");
        String cancel = "'gearsloth cancel' removes tasks that may still run";
        if (history && flags.workflow != null) {
            throw new UsageException(
                    "--workflow does not apply to --history; pick the records by --function or by time");
        }
        if (history) {
            return change.forget(flags.records(cancel, session.clock).withKey(key), yes);
        }
        Filter filter = flags.within(Set.of(Phase.FAILED), "--history removes records, and " + cancel, session);
        return change.run(filter.withKey(key), yes, Sweep::remove);
    }
}
