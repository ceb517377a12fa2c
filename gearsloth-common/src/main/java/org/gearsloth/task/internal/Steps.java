package org.gearsloth.task.internal;

import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.gearsloth.task.internal.WorkflowOptions.Input;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.jspecify.annotations.Nullable;

/**
 * A workflow's steps, as they were written. They run in stages: a stage is one step, or an inner array of steps that
 * run side by side.
 */
public record Steps(List<Stage> stages) {
    public static final int MAX_STEPS = 10_000;
    public static final int MAX_DEPTH = 16;

    private static final String EXAMPLE =
            "as in \"steps\": [{\"func_name\": \"a\"}, [{\"func_name\": \"b\"}, {\"func_name\": \"c\"}]]";

    /**
     * One element of the array.
     *
     * @param parallel whether it was written as an inner array, even one of a single step
     */
    public record Stage(List<Json> steps, boolean parallel) {
        /** Whether any of its steps takes the result of the stage before. */
        public boolean takesResult() {
            return steps.stream()
                    .anyMatch(step -> new TaskFields(step).options().workflow().input() == Input.RESULT);
        }
    }

    /** Splits the array into stages, without reading the steps. */
    public static Steps of(Json array) {
        if (array.kind() != Json.Kind.ARRAY) {
            throw new BadInputException("\"steps\" must be an array, " + EXAMPLE + ", not " + array.excerpt());
        }
        List<Stage> stages = new ArrayList<>();
        Count count = new Count();
        array.forEachElement(element -> {
            List<Json> steps = new ArrayList<>(1);
            Consumer<Json> add = step -> {
                count.add();
                steps.add(step);
            };
            if (element.kind() != Json.Kind.ARRAY) {
                add.accept(element);
            } else if (element.isEmptyArray()) {
                count.add();
            } else {
                element.forEachElement(add);
            }
            stages.add(new Stage(steps, element.kind() == Json.Kind.ARRAY));
        });
        return new Steps(stages);
    }

    /** Reads the array out of a worker's result, which is {@code {"gearsloth": {"steps": [...]}}}. */
    public static Json inResult(byte[] result) {
        Fields options = Fields.of(Json.parse(result), Set.of("gearsloth")).options("gearsloth", Set.of("steps"));
        Json steps = options == null ? null : options.get("steps");
        if (steps == null) {
            throw new BadInputException("\"steps\" must be an array, " + EXAMPLE);
        }
        return steps;
    }

    /** Checks the steps that a worker adds. Throws {@link BadInputException}, which names the place of a wrong one. */
    public static void check(Json array, long now, ZoneId zone) {
        new Checker(now, zone).checkSteps(array, "", 1);
    }

    /** Checks the steps and the failure hook of a task that is being submitted. */
    static void checkParts(TaskFields task, long now, ZoneId zone) {
        WorkflowOptions options = task.options().workflow();
        if (options.input() != Input.PAYLOAD) {
            throw new BadInputException("\"gearsloth.input\" applies only to a step, which takes \"result\", and to"
                    + " \"on_failure\", which takes \"status\"");
        }
        if (options.steps() != null || options.onFailure() != null) {
            new Checker(now, zone).checkParts(options, "", 1);
        }
    }

    /** How many steps there are. A nested workflow counts as one. */
    public int total() {
        return stages.stream().mapToInt(stage -> stage.steps.size()).sum();
    }

    /** A step's place as people are shown it, such as {@code steps[1][0]}. */
    public String place(int stage, int index) {
        return "steps[" + stage + "]" + (stages.get(stage).parallel ? "[" + index + "]" : "");
    }

    private static final class Count {
        private int steps;

        void add() {
            if (++steps > MAX_STEPS) {
                throw new BadInputException("A workflow holds at most " + MAX_STEPS
                        + " steps; for more, let its steps add steps of their own");
            }
        }
    }

    /** Walks all that a task holds, and counts the steps of every level together. */
    private record Checker(long now, ZoneId zone, Count count) {
        Checker(long now, ZoneId zone) {
            this(now, zone, new Count());
        }

        void checkParts(WorkflowOptions options, String path, int depth) {
            if (options.steps() != null) {
                checkSteps(options.steps(), path, depth);
            }
            if (options.onFailure() != null) {
                check(options.onFailure(), path + "on_failure", depth, hook -> checkInput(hook, Input.STATUS));
            }
        }

        void checkSteps(Json array, String path, int depth) {
            Steps steps = at(path.isEmpty() ? null : path + "steps", () -> of(array));
            for (int stage = 0; stage < steps.stages.size(); stage++) {
                List<Json> own = steps.stages.get(stage).steps;
                boolean first = stage == 0;
                for (int index = 0; index < own.size(); index++) {
                    count.add();
                    check(own.get(index), path + steps.place(stage, index), depth, step -> checkStep(step, first));
                }
            }
        }

        private void check(Json json, String place, int depth, Consumer<TaskFields> rules) {
            TaskFields task = at(place, () -> {
                if (depth > MAX_DEPTH) {
                    throw new BadInputException("Workflows nest at most " + MAX_DEPTH + " deep");
                }
                TaskFields read = new TaskFields(json);
                read.checkPayload();
                read.fields().time(now, zone);
                if (read.options().recurrence() != null) {
                    throw new BadInputException(
                            "It cannot be a series; put \"cron\" or \"every\" on the outermost task");
                }
                rules.accept(read);
                return read;
            });
            checkParts(task.options().workflow(), place + ".", depth + 1);
        }

        private static void checkStep(TaskFields step, boolean first) {
            if (step.options().key() != null) {
                throw new BadInputException("A step has no \"key\"; give the key to its workflow");
            }
            if (first && step.options().workflow().input() == Input.RESULT) {
                throw new BadInputException("It asks for the result of the step before, and there is none");
            }
            checkInput(step, Input.RESULT);
        }

        private static void checkInput(TaskFields task, Input allowed) {
            Input input = task.options().workflow().input();
            if (input != Input.PAYLOAD && input != allowed) {
                throw new BadInputException(
                        "Here \"input\" can only be \"" + allowed.name().toLowerCase(Locale.ROOT) + "\"");
            }
            if (input != Input.PAYLOAD && task.hasPayload()) {
                throw new BadInputException("It has both a payload and an \"input\"; give only one of them");
            }
        }

        private static <T> T at(@Nullable String place, Supplier<T> reading) {
            try {
                return reading.get();
            } catch (BadInputException e) {
                throw place == null ? e : new BadInputException(place + " is wrong. " + e.getMessage());
            }
        }
    }
}
