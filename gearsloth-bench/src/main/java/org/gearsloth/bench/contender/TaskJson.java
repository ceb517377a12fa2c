package org.gearsloth.bench.contender;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.stream.Stream;
import org.gearsloth.bench.trial.Contender;
import org.jspecify.annotations.Nullable;

/** Writes Gearsloth's requests. The benchmark's names and payloads need no escaping. */
final class TaskJson {
    private TaskJson() {}

    static String task(String function, String payload, long due, @Nullable String group) {
        return "{\"func_name\":\"" + function + "\",\"payload\":\"" + payload + "\""
                + (due == Contender.NOW ? "" : ",\"at\":" + due)
                + (group == null ? "" : ",\"gearsloth\":{\"group\":\"" + group + "\"}") + "}";
    }

    /** A task of the usual function. */
    static String task(String payload, long due) {
        return task(Application.FUNCTION, payload, due, null);
    }

    static String tasks(List<String> payloads, long due) {
        return array(payloads.stream().map(payload -> task(payload, due)));
    }

    static String array(Stream<String> tasks) {
        return tasks.collect(joining(",", "[", "]"));
    }

    /** A workflow whose steps run one after the other. */
    static String chain(List<String> payloads) {
        return workflow(tasks(payloads, Contender.NOW));
    }

    /** A workflow whose last step waits for all the others. */
    static String fanOut(List<String> payloads) {
        int last = payloads.size() - 1;
        return workflow(array(
                Stream.of(tasks(payloads.subList(0, last), Contender.NOW), task(payloads.get(last), Contender.NOW))));
    }

    private static String workflow(String steps) {
        return "{\"func_name\":\"flow\",\"gearsloth\":{\"steps\":" + steps + "}}";
    }
}
