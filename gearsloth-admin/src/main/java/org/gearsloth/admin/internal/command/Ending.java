package org.gearsloth.admin.internal.command;

import java.time.Duration;
import java.util.Base64;
import java.util.HashSet;
import java.util.Set;
import org.gearsloth.admin.internal.query.Background;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Request;
import org.gearsloth.task.internal.Fields;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;

/** Waits for a task to end, through restarts of injectors and job servers, and reports how it did. */
final class Ending {
    private static final Duration WAIT = Duration.ofSeconds(20);
    private static final Duration PATIENCE = WAIT.plusSeconds(15);
    private static final Duration PAUSE = Duration.ofSeconds(1);
    private static final Set<String> LIVE = Set.of("scheduled", "waiting", "running", "retrying");
    private static final Set<String> NAMES =
            Set.of("phase", "result", "result_base64", "result_cut", "last_error", "continued_as");

    private Ending() {}

    /** A task that goes on under a new id, as after a retry by hand, is followed there. */
    static Exit await(String firstId, Session session) {
        Set<String> followed = new HashSet<>();
        for (String id = firstId; ; ) {
            Json json = lastStatus(id, session);
            Fields status = Fields.of(json, NAMES);
            String next = text(status, "continued_as");
            if (next.isEmpty() || !followed.add(next)) {
                return report(id, json, status, session);
            }
            session.terminal.note("Task " + id + " goes on as task " + next + ".");
            id = next;
        }
    }

    private static Json lastStatus(String id, Session session) {
        Request request = Request.of(
                        Functions.STATUS,
                        new JsonBuilder()
                                .put("id", id)
                                .put("wait", WAIT.toSeconds())
                                .toBytes())
                .timeout(PATIENCE);
        boolean complained = false;
        while (true) {
            try {
                Json json = Json.parse(
                        Background.result(session.client().submit(request).result())
                                .bytes());
                if (!LIVE.contains(text(Fields.of(json, NAMES), "phase"))) {
                    return json;
                }
                complained = false;
            } catch (GearmanException e) {
                if (!complained) {
                    session.terminal.complain("still waiting for task " + id + ": " + e.getMessage());
                }
                complained = true;
                pause();
            }
        }
    }

    private static Exit report(String id, Json json, Fields status, Session session) {
        String phase = text(status, "phase");
        if (session.json) {
            session.terminal.line(json.text());
        } else if (phase.equals("succeeded")) {
            Json result = status.get("result");
            session.terminal.data(
                    result != null ? result.utf8() : Base64.getDecoder().decode(text(status, "result_base64")));
        }
        String error = text(status, "last_error");
        return switch (phase) {
            case "succeeded" -> {
                if (text(status, "result_cut").equals("true")) {
                    throw Exit.PARTIAL.because("task " + id + " succeeded, but only the start of its result is kept");
                }
                yield Exit.OK;
            }
            case "" -> throw Exit.PARTIAL.because("task " + id + " is stored, but the injector is too old for --wait");
            case "unknown" ->
                throw Exit.NO_SUCH_TASK.because("task " + id + " has ended, but no history of it is kept");
            default ->
                throw Exit.FAILED.because("task " + id + " ended as " + phase + (error.isEmpty() ? "" : ": " + error));
        };
    }

    private static String text(Fields status, String name) {
        Json value = status.get(name);
        return value == null ? "" : value.text();
    }

    private static void pause() {
        try {
            Thread.sleep(PAUSE.toMillis());
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw Exit.PARTIAL.because("the wait was interrupted");
        }
    }
}
