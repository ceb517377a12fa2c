package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.util.List;
import org.gearsloth.admin.internal.Sweep;
import org.gearsloth.store.Query;
import org.gearsloth.store.State;

/** Removes disabled tasks. */
final class PurgeCommand implements Command {
    @ParametersDelegate
    RangeFlags range = new RangeFlags();

    @Parameter(names = {"-y", "--yes"})
    boolean yes;

    @Override
    public String usage() {
        return """
                Usage: gearsloth purge [OPTION]...

                Remove disabled tasks for good. Their due time is when the lease of their last delivery ended.

                Options:
                """ + RangeFlags.USAGE + BulkChange.USAGE;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        Query query = range.narrow(Query.all().inStates(State.DISABLED), session.clock);
        return new BulkChange(session, "Purge", "Purged").run(query, yes, Sweep::remove);
    }
}
