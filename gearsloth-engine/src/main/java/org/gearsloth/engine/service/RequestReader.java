package org.gearsloth.engine.service;

import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.gearsloth.engine.model.NewTask;
import org.gearsloth.engine.model.Randomness;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;

/** Reads and checks the JSON of requests. Each method throws {@link BadInputException} with the cause of a refusal. */
public record RequestReader(Clock clock, Randomness randomness) {
    private static final int MAX_BULK_TASKS = 10_000;
    private static final long LONGEST_WAIT_MILLIS = 60_000;
    private static final Set<String> FIELDS = Set.of("id", "key", "at", "after", "wait");

    public RequestReader(Clock clock) {
        this(clock, Randomness.SYSTEM);
    }

    /** Reads one task. */
    public TaskRequest.Submit submit(byte[] request) {
        return new TaskRequest.Submit(List.of(task(Json.parse(request))), false);
    }

    /** Reads an array of tasks. */
    public TaskRequest.Submit submitMany(byte[] request) {
        Json array = Json.parse(request, Json.MAX_DEPTH + 1);
        if (array.kind() != Json.Kind.ARRAY) {
            throw new BadInputException("Expected a JSON array of tasks, not " + array.excerpt());
        }
        List<NewTask> tasks = new ArrayList<>();
        array.forEachElement(task -> {
            if (tasks.size() == MAX_BULK_TASKS) {
                throw new BadInputException("One request takes at most " + MAX_BULK_TASKS + " tasks");
            }
            try {
                tasks.add(task(task));
            } catch (BadInputException e) {
                throw new BadInputException("The task at index " + tasks.size() + " is refused. " + e.getMessage());
            }
        });
        return new TaskRequest.Submit(tasks, true);
    }

    public TaskRequest.Look status(byte[] request) {
        Fields fields = Fields.of(Json.parse(request), FIELDS);
        Duration wait = Duration.ofMillis(Math.min(LONGEST_WAIT_MILLIS, fields.nonNegativeMillis("wait")));
        return new TaskRequest.Look(TaskRef.byIdOrKey(fields), wait);
    }

    public TaskRequest.Cancel cancel(byte[] request) {
        return new TaskRequest.Cancel(TaskRef.byIdOrKey(Fields.of(Json.parse(request), FIELDS)));
    }

    public TaskRequest.Reschedule reschedule(byte[] request) {
        Fields fields = Fields.of(Json.parse(request), FIELDS);
        TaskRef task = TaskRef.byIdOrKey(fields);
        if (fields.get("at") == null && fields.get("after") == null) {
            throw new BadInputException("The request needs \"at\" or \"after\"");
        }
        return new TaskRequest.Reschedule(
                task, fields.time(randomness.delayStart(fields, clock.millis()), clock.getZone()));
    }

    private NewTask task(Json task) {
        return NewTask.of(task, clock.millis(), clock.getZone(), randomness);
    }
}
