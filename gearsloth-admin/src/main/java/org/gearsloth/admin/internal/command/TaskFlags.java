package org.gearsloth.admin.internal.command;

import com.beust.jcommander.Parameter;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.gearsloth.admin.internal.query.Endings;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.model.Phase;
import org.gearsloth.engine.query.Status;
import org.gearsloth.engine.query.Workers;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/** How a command line names one task: by its id, or with {@code --key}. */
final class TaskFlags {
    static final String USAGE = """
                  --key KEY              name the task by its key, in place of ID
            """;

    @Parameter(names = "--key")
    @Nullable
    String key;

    boolean isGiven(List<String> operands) {
        return key != null || !operands.isEmpty();
    }

    /** Does something to the task, which gives nothing if there is no such task, or if it has ended. */
    <T> T apply(List<String> operands, Session session, Function<TaskRef, Optional<T>> action) {
        if ((key == null) == operands.isEmpty()) {
            throw new UsageException("give either a task's id or --key");
        }
        String field = key != null ? "key" : "id";
        String value = key != null ? key : operands.get(0);
        Json request = Json.parse(new JsonBuilder().put(field, value).toBytes());
        TaskRef ref = TaskRef.byIdOrKey(Fields.of(request, Set.of(field)));
        if (key != null) {
            session.awaitInbox();
        }
        return action.apply(ref).orElseThrow(() -> {
            String none = "no task has the " + field + " " + value;
            return Exit.NO_SUCH_TASK.because(
                    session.ledger().status(List.of(ref), Workers.UNKNOWN).get(0) instanceof Status.Past past
                            ? none + " any more: "
                                    + (past.phase() == Phase.CANCELLED && past.continuedAs() != null
                                            ? "it was "
                                            : "it has ended as ")
                                    + Endings.describe(past)
                            : none + ", and the history knows of none");
        });
    }
}
