package org.gearsloth.testing.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.store.Ended;
import org.gearsloth.store.Ended.Outcome;
import org.gearsloth.store.Entry;

/**
 * The workflows of one simulation, and their checks: each step is started once and in its turn, a failure hook is
 * submitted once, and no workflow hangs. A payload names its workflow, and a step's also its stage and place.
 */
final class Workflows {
    static final String STEP = "step";
    static final String HOOK = "hook";
    private static final String WORKFLOW = "flow";
    private static final Pattern PAYLOAD = Pattern.compile("\"payload\":\"(~(\\d+)[^\"]*)\"");

    // The last character of a step's payload says what its worker does.
    private static final String GIVES_UP = "!";
    private static final String ADDS_STEPS = "+";

    private static final class Workflow {
        final List<List<String>> stages = new ArrayList<>();
        final Set<String> succeeded = new HashSet<>();
        final Set<String> hooks = new HashSet<>();
        Outcome outcome;
    }

    private final Story story;
    private final List<Workflow> workflows = new ArrayList<>();
    private final Map<String, String> payloads = new HashMap<>();
    private final Set<String> started = new HashSet<>();

    /** The rows that must still go, by id, with their function. */
    private final Map<String, String> open = new HashMap<>();

    Workflows(Story story) {
        this.story = story;
    }

    /** A hidden row that keeps a result has no function. */
    static boolean owns(String function) {
        return Set.of(WORKFLOW, STEP, HOOK, "").contains(function);
    }

    static void work(Assignment job) {
        String payload = new String(job.payload(), UTF_8);
        String order = payload.endsWith(GIVES_UP)
                ? "{\"gearsloth\":{\"give_up\":\"on purpose\"}}"
                : payload.endsWith(ADDS_STEPS)
                        ? "{\"gearsloth\":{\"steps\":[" + stage(addedBy(payload)) + "]}}"
                        : "done";
        job.complete(order.getBytes(UTF_8));
    }

    /** Returns a new workflow's JSON. */
    String plan(Random random) {
        String name = "~" + workflows.size();
        Workflow workflow = new Workflow();
        workflows.add(workflow);
        for (int left = random.nextInt(1, 4); left > 0; left--) {
            String stage = name + "." + workflow.stages.size() + ".";
            workflow.stages.add(IntStream.range(0, random.nextInt(1, 4))
                    .mapToObj(place -> stage
                            + place
                            + (random.nextInt(12) == 0 ? GIVES_UP : random.nextInt(5) == 0 ? ADDS_STEPS : ""))
                    .toList());
        }
        return "{\"func_name\":\"%s\",\"payload\":\"%s\",\"gearsloth\":{\"timeout\":2,\"steps\":[%s],\"on_failure\":%s}}"
                .formatted(
                        WORKFLOW,
                        name,
                        workflow.stages.stream().map(Workflows::stage).collect(joining(",")),
                        "{\"func_name\":\"" + HOOK + "\",\"gearsloth\":{\"timeout\":2}}");
    }

    List<String> running() {
        return open.keySet().stream()
                .filter(id -> open.get(id).equals(WORKFLOW))
                .sorted()
                .toList();
    }

    /** The payloads of what has not ended. */
    List<String> unfinished() {
        return open.keySet().stream().map(payloads::get).sorted().toList();
    }

    void committed(MirroredStore.Commit commit) {
        commit.records().stream().filter(record -> owns(record.function())).forEach(this::ended);
        for (Entry entry : commit.written().values()) {
            String function = entry.row().function();
            if (owns(function) && !function.isEmpty() && !payloads.containsKey(entry.id())) {
                open.put(entry.id(), function);
                stored(entry.id(), function, entry.row().task());
            }
        }
    }

    void conclude() {
        for (Workflow workflow : workflows) {
            if (workflow.hooks.size() != (workflow.outcome == Outcome.FAILED ? 1 : 0)) {
                story.broke("step", workflow.stages + " is " + workflow.outcome + ", with the hooks " + workflow.hooks);
            }
        }
    }

    private void stored(String id, String function, byte[] task) {
        Matcher found = PAYLOAD.matcher(new String(task, UTF_8));
        found.find();
        String payload = found.group(1);
        payloads.put(id, payload);
        story.note(function + " " + payload + " is stored");
        Workflow workflow = workflowOf(payload);
        if (function.equals(HOOK)) {
            workflow.hooks.add(id);
        } else if (!started.add(payload)) {
            story.broke("step", payload + " is started twice");
        } else if (function.equals(STEP)) {
            int stage = Integer.parseInt(payload.split("\\.")[1]);
            if (!hasSucceeded(workflow, workflow.stages.subList(0, stage))) {
                story.broke("step", payload + " is started before its turn");
            }
        }
    }

    private void ended(Ended record) {
        if (!payloads.containsKey(record.id())) {
            stored(record.id(), record.function(), record.task());
        }
        String payload = payloads.get(record.id());
        story.note(record.function() + " " + payload + " has ended: " + record.outcome() + " " + record.errors());
        open.remove(record.id());
        Workflow workflow = workflowOf(payload);
        if (record.function().equals(STEP) && record.outcome() == Outcome.SUCCEEDED) {
            workflow.succeeded.add(payload);
        } else if (record.function().equals(WORKFLOW)) {
            workflow.outcome = record.outcome();
            boolean mustFail = workflow.stages.toString().contains(GIVES_UP);
            if (record.outcome() == (mustFail ? Outcome.SUCCEEDED : Outcome.FAILED)) {
                story.broke("step", workflow.stages + " has ended as " + record.outcome());
            }
        }
    }

    private Workflow workflowOf(String payload) {
        return workflows.get(Integer.parseInt(payload.substring(1).split("\\.")[0]));
    }

    private static boolean hasSucceeded(Workflow workflow, List<List<String>> stages) {
        return stages.stream()
                .flatMap(List::stream)
                .allMatch(step -> workflow.succeeded.contains(step) && workflow.succeeded.containsAll(addedBy(step)));
    }

    private static List<String> addedBy(String step) {
        return step.endsWith(ADDS_STEPS) ? List.of(step + "a", step + "b") : List.of();
    }

    private static String stage(List<String> steps) {
        return steps.stream()
                .map(payload -> "{\"func_name\":\"" + STEP + "\",\"payload\":\"" + payload + "\"}")
                .collect(joining(",", "[", "]"));
    }
}
