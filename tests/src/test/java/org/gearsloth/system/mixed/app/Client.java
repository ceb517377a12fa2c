package org.gearsloth.system.mixed.app;

import static java.util.stream.Collectors.joining;

import com.google.gson.JsonArray;
import com.google.gson.JsonParser;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.gearsloth.gearman.Balancing;
import org.gearsloth.gearman.GearmanClient;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Request;
import org.gearsloth.gearman.ServerAddress;
import org.gearsloth.task.internal.Functions;

/** The application's Gearman client. It keeps every answer for the checks. */
public final class Client implements AutoCloseable {
    private static final Duration PATIENCE = Duration.ofSeconds(20);

    private final Queue<Answer> answers = new ConcurrentLinkedQueue<>();
    private final Queue<Submitted> submitted = new ConcurrentLinkedQueue<>();
    private final GearmanClient client;

    public Client(List<ServerAddress> servers, System.Logger log) {
        client = GearmanClient.builder()
                .servers(servers)
                .balancing(Balancing.ROUND_ROBIN)
                .logger(log)
                .build();
    }

    public Submitted submit(TaskSpec task) {
        return submitTogether(List.of(task)).get(0);
    }

    /** Sends a request for each task before it waits for any, so that they race through different daemons. */
    public List<Submitted> submitTogether(List<TaskSpec> tasks) {
        List<CompletableFuture<Submitted>> sent = tasks.stream()
                .map(task -> send(Functions.SUBMIT, task.toJson())
                        .thenApply(answer -> note(task, answer, answer.isAccepted() ? answer.text() : "")))
                .toList();
        return sent.stream().map(CompletableFuture::join).toList();
    }

    public void submitInBulk(List<TaskSpec> tasks) {
        Answer answer =
                ask(Functions.SUBMIT_MANY, tasks.stream().map(TaskSpec::toJson).collect(joining(",", "[", "]")));
        JsonArray ids =
                answer.isAccepted() ? JsonParser.parseString(answer.text()).getAsJsonArray() : null;
        for (int i = 0; i < tasks.size(); i++) {
            note(tasks.get(i), answer, ids == null ? "" : ids.get(i).getAsString());
        }
    }

    public Answer status(String id) {
        return ask(Functions.STATUS, "{'id':'" + id + "'}");
    }

    /** Answers when the task has ended or failed for good, or after ten seconds. */
    public Answer awaitEnd(String id) {
        return ask(Functions.STATUS, "{'id':'" + id + "','wait':10}");
    }

    public Answer cancel(String id) {
        return ask(Functions.CANCEL, "{'id':'" + id + "'}");
    }

    /** Calls any function. Apostrophes stand for quotes. */
    public Answer ask(String function, String request) {
        return send(function, request.replace('\'', '"')).join();
    }

    public List<Answer> answers() {
        return List.copyOf(answers);
    }

    public List<Submitted> submitted() {
        return List.copyOf(submitted);
    }

    @Override
    public void close() {
        client.close();
    }

    private Submitted note(TaskSpec task, Answer answer, String id) {
        Submitted one = new Submitted(task, answer, id);
        submitted.add(one);
        return one;
    }

    private CompletableFuture<Answer> send(String function, String json) {
        long asked = System.currentTimeMillis();
        StringBuffer warnings = new StringBuffer();
        Request request =
                Request.of(function, json).timeout(PATIENCE).onWarning(warning -> warnings.append(warning.text()));
        return client.submit(request).result().handle((result, failure) -> {
            // A failure is a refusal only if a warning came first.
            Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
            boolean refused = cause instanceof GearmanException.Failed && !warnings.isEmpty();
            Answer.Kind kind =
                    cause == null ? Answer.Kind.ACCEPTED : refused ? Answer.Kind.REFUSED : Answer.Kind.UNANSWERED;
            String text = cause == null ? result.text() : refused ? warnings.toString() : cause.toString();
            Answer answer = new Answer(function + " " + json, asked, System.currentTimeMillis(), kind, text);
            answers.add(answer);
            return answer;
        });
    }
}
