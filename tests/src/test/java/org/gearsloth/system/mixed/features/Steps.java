package org.gearsloth.system.mixed.features;

import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.system.mixed.app.Call;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** The calls of one workflow's steps. All steps have one function, and the payload {@code WORKFLOW:STEP}. */
record Steps(Evidence evidence, String function, Submitted workflow) {
    /** A step as JSON, with apostrophes for quotes. */
    static String json(String function, Object workflow, String name, String options) {
        return "{'func_name':'%s','payload':'%s:%s','gearsloth':{%s}}".formatted(function, workflow, name, options);
    }

    static Stream<Steps> ofEach(Evidence evidence, String workflowName, String function) {
        return evidence.submitted().stream()
                .filter(one -> one.task().function().equals(workflowName))
                .map(one -> new Steps(evidence, function, one));
    }

    List<Call> calls(String name) {
        return evidence.calls(TaskSpec.of(function, workflow.task().payload() + ":" + name));
    }

    /** How often a step was started. Its deliveries share an id, so they count once. */
    long starts(String name) {
        return calls(name).stream().map(Call::id).distinct().count();
    }

    /** The later step had no call until all the earlier ones had succeeded. */
    void requireAfter(String later, String... earlier) {
        calls(later).stream().findFirst().ifPresent(first -> {
            for (String name : earlier) {
                require(
                        calls(name).stream().anyMatch(call -> call.succeeded() && call.end() <= first.start()),
                        "a step started before the one ahead of it had succeeded",
                        later,
                        name);
            }
        });
    }

    /** Shows the calls of the named steps if the promise is broken. */
    void require(boolean holds, String otherwise, String... names) {
        evidence.require(
                holds,
                otherwise,
                workflow,
                Stream.of(names).map(name -> name + " " + calls(name)).toList());
    }
}
