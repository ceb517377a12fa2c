package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import com.beust.jcommander.ParametersDelegate;
import java.time.Clock;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.gearsloth.admin.internal.query.Detail;
import org.gearsloth.admin.internal.query.Filter;
import org.gearsloth.admin.internal.query.SearchText;
import org.gearsloth.admin.internal.query.StepTree;
import org.gearsloth.admin.internal.query.WorkflowSteps;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.store.Query;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskOptions;
import org.jspecify.annotations.Nullable;

/** The flags that pick tasks, which are the same for every command that takes many. */
final class FilterFlags {
    /** Each command adds its own line on {@code --phase}, since their defaults differ. */
    static final String USAGE = """
                  --function NAME        only this function's tasks
                  --group NAME           only this group's tasks
                  --workflow ID          only this workflow's steps, with those of the workflows among them
                  --search TEXT          only those with TEXT, in either case, in their id, function, key or error;
                                         list and history also read payloads and results
                  --from TIME            only those from TIME on: a date, now, today, 9:00, +2h or -30m
                  --until TIME           only those up to TIME
            """;

    static final String STATE_USAGE = """
                  --state STATE          only those in a status' state: scheduled, running or disabled;
                                         or failed, for the phases retrying and failed
            """;

    @ParametersDelegate
    RangeFlags range = new RangeFlags();

    @Parameter(names = "--phase")
    @Nullable
    String phase;

    @Parameter(names = "--state")
    @Nullable
    String state;

    @Parameter(names = "--group")
    @Nullable
    String group;

    @Parameter(names = "--workflow")
    @Nullable
    String workflow;

    @Parameter(names = "--search")
    @Nullable
    String search;

    @Parameter(names = "--payloads")
    boolean payloads;

    private boolean readsPayloads;

    /** For a command that only reads. One that changes tasks must not pick more than its scripts did in release 1.1. */
    static FilterFlags readingPayloads() {
        FilterFlags flags = new FilterFlags();
        flags.readsPayloads = true;
        return flags;
    }

    boolean isGiven() {
        return range.isGiven()
                || Stream.of(phase, state, group, workflow, search).anyMatch(Objects::nonNull);
    }

    /** Whether they say which phases are meant. */
    boolean namesPhases() {
        return phase != null || state != null;
    }

    /**
     * Picks among the stored tasks, in the phases that a command works on.
     *
     * @param otherwise what to tell someone who names another
     */
    Filter within(Set<Phase> allowed, String otherwise, Session session) {
        Filter filter = parse(allowed, otherwise, session.clock);
        if (filter.phases().contains(Phase.WAITING) != filter.phases().contains(Phase.RUNNING)) {
            filter = filter.withQueued(session.survey().queued());
        }
        String id = workflowId(session);
        return id == null ? filter : filter.inWorkflow(WorkflowSteps.prefixes(session.databases(), id));
    }

    /** The workflow that is named, if any. A name that is no workflow's id is an error, and not an empty list. */
    @Nullable
    String workflowId(Session session) {
        if (workflow == null) {
            return null;
        }
        Detail detail = new TaskFlags()
                .apply(List.of(workflow), session, ref -> Detail.find(session.ledger(), ref, Workers.UNKNOWN));
        TaskOptions options = detail.fields().map(TaskFields::options).orElse(null);
        if (options != null && options.recurrence() != null) {
            throw Exit.FAILED.because("task " + workflow + " is a series; give the id of one of its runs");
        }
        if (StepTree.progressOf(detail.status()) == null
                && (options == null || options.workflow().steps() == null)) {
            throw Exit.FAILED.because("task " + workflow + " is not a workflow: it has no steps");
        }
        return workflow;
    }

    private Filter parse(Set<Phase> allowed, String otherwise, Clock clock) {
        Set<Phase> named = phase == null ? allowed : Filter.parsePhases(phase);
        if (!allowed.containsAll(named)) {
            throw new UsageException("--phase takes " + Filter.describe(allowed) + " here; " + otherwise);
        }
        Query picked = range.narrow(Query.all(), clock);
        return Filter.ANY
                .inPhases(named)
                .inStates(state)
                .ofFunction(picked.function().orElse(null))
                .inGroup(group)
                .containing(text())
                .between(picked.earliest(), picked.latest());
    }

    private @Nullable SearchText text() {
        if (search == null) {
            return null;
        }
        return payloads || readsPayloads ? SearchText.everywhere(search) : new SearchText(search, false);
    }

    /** Picks among the records, which have no state. It leaves {@code --workflow} to its caller. */
    Filter records(String otherwise, Clock clock) {
        if (state != null && !state.equals("failed")) {
            throw new UsageException("a task that has ended has no --state; give --phase");
        }
        return parse(Filter.RECORDED, otherwise, clock);
    }
}
