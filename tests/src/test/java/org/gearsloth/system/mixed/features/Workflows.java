package org.gearsloth.system.mixed.features;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.gearsloth.system.backend.Tables;
import org.gearsloth.system.mixed.app.Answer;
import org.gearsloth.system.mixed.app.Application;
import org.gearsloth.system.mixed.app.Evidence;
import org.gearsloth.system.mixed.app.Feature;
import org.gearsloth.system.mixed.app.Reply;
import org.gearsloth.system.mixed.app.Submitted;
import org.gearsloth.system.mixed.app.TaskSpec;

/** Workflows that succeed, with steps side by side, a nested workflow, a result as input and steps that a worker adds. */
public final class Workflows extends Feature {
    private static final String NAME = "flow";
    private static final String STEP = "flow-step";
    private static final List<String> ADDED = List.of("added-1", "added-2", "added-3");
    private static final List<String> MIDDLE = List.of("left", "right", "fan", "nested-1", "nested-2");

    public Workflows(Application app) {
        super(app);
        app.workers().serve(STEP, 4, Workflows::reply);
    }

    /** The steps share a limit, so that their ends also contend for the function's lock. */
    @Override
    public Map<String, String> policies() {
        return Map.of(STEP, "'concurrency':6");
    }

    @Override
    public void step(Random random) throws InterruptedException {
        int number = nextNumber();
        Object[] named = Stream.of(List.of("first"), MIDDLE, List.of("last"))
                .flatMap(List::stream)
                .map(name -> Steps.json(STEP, number, name, ""))
                .toArray();
        String steps = ("[%s,{'func_name':'" + STEP + "','gearsloth':{'input':'result'}},"
                        + "[%s,%s,%s,{'func_name':'nested-flow','gearsloth':{'steps':[%s,%s]}}],%s]")
                .formatted(named);
        client.submit(TaskSpec.of(NAME, number).with("retry_delay", "50ms").withJson("steps", steps));
        Thread.sleep(200 + random.nextInt(1000));
    }

    @Override
    public void check(Evidence evidence) {
        Steps.ofEach(evidence, NAME, STEP).forEach(steps -> check(evidence, steps));
        evidence.requireAtMost(6, evidence.calls(STEP), "a concurrency was exceeded by steps");
        evidence.covered("Workflows", evidence.countEnded(NAME, Tables.Outcome.SUCCEEDED));
    }

    private static void check(Evidence evidence, Steps steps) {
        Submitted workflow = steps.workflow();
        // After a fault the job server may hand a submit to a second injector, which stores a second workflow.
        long copies = steps.starts("first");
        steps.require(copies == 1 || !evidence.isCalm(), "a workflow did not start once", "first");
        steps.require(
                copies == 0 || workflow.answer().kind() != Answer.Kind.REFUSED, "a refused workflow ran", "first");
        steps.require(
                !workflow.isAccepted() || evidence.outcome(workflow.id()).equals(Optional.of(Tables.Outcome.SUCCEEDED)),
                "a workflow did not succeed");
        Stream.of(List.of("second", "last"), MIDDLE, ADDED)
                .flatMap(List::stream)
                .forEach(name -> steps.require(steps.starts(name) == copies, "a step was not started once", name));

        steps.requireAfter("second", "first");
        MIDDLE.forEach(name -> steps.requireAfter(name, "second"));
        steps.requireAfter("nested-2", "nested-1");
        ADDED.forEach(name -> steps.requireAfter(name, "fan"));
        Stream.concat(MIDDLE.stream(), ADDED.stream()).forEach(name -> steps.requireAfter("last", name));
    }

    private static Reply reply(String payload, int attempt) {
        if (attempt == 1 && pick(payload, 8) == 0) {
            return Reply.fail(5);
        }
        String[] parts = payload.split(":", 2);
        String result = switch (parts[1]) {
            case "first" -> parts[0] + ":second";
            case "fan" ->
                ADDED.stream()
                        .map(name -> Steps.json(STEP, parts[0], name, ""))
                        .collect(joining(",", "{'gearsloth':{'steps':[[", "]]}}"))
                        .replace('\'', '"');
            default -> "";
        };
        return new Reply(Reply.Kind.SUCCEED, pick(payload, 30), result);
    }
}
