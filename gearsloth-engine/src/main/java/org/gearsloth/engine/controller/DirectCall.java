package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.time.ZoneOffset;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.controller.call.CallTracker;
import org.gearsloth.engine.controller.call.SilenceTimer;
import org.gearsloth.engine.controller.call.WorkerCall;
import org.gearsloth.engine.controller.outcome.OutcomeCounter;
import org.gearsloth.engine.controller.outcome.ResultReader;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.gearsloth.store.Ended;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;
import org.jspecify.annotations.Nullable;

/**
 * A task that came as a job of the controller's own function, such as {@code retryController}. A standalone controller
 * may pass its tasks on that way, and a runner uses it for a controller that it has not yet seen to be built in. The
 * task then has a lease, so it is treated as a standalone controller would treat it. Every method is a step of the
 * controller.
 */
final class DirectCall implements WorkerCall.Listener {
    private static final Pattern FITS_UNIQUE_ID = Pattern.compile("[!-~]{1," + TaskIds.MAX_BYTES + "}");

    private final Services services;
    private final CallTracker calls;
    private final OutcomeCounter outcomes;
    private final Assignment job;
    private final TaskFields task;
    private final TaskRef id;
    private final Envelope envelope;
    private final SilenceTimer silence;
    private @Nullable WorkerCall call;
    private CompletableFuture<Payload> answer = new CompletableFuture<>();
    private byte @Nullable [] result;
    private long runMillis = -1;
    private long nextRenewal;
    private boolean recalled;
    private boolean ended;

    /** Throws {@link BadInputException} if the job holds no task. Any thread may call it. */
    DirectCall(Services services, CallTracker calls, OutcomeCounter outcomes, Assignment job) {
        this.services = services;
        this.calls = calls;
        this.outcomes = outcomes;
        this.job = job;
        task = TaskFields.parse(job.payload());
        task.checkPayload();
        id = TaskRef.byId(task.fields());
        long timeout = task.leaseMillis(TaskFields.DEFAULT_LEASE_MILLIS);
        envelope = new Envelope(false, Ended.MAX_BYTES, 0, due(task), timeout, 0, "", job::payload);
        silence = new SilenceTimer(services.ticker());
        // The first renewal comes soon, because the task may have spent most of its lease in a queue.
        nextRenewal = services.ticker().millis() + Math.min(timeout / 3, Protocol.BEAT_MILLIS);
    }

    void start(Controller controller, SerialExecutor serial) {
        DeliveryView.control(
                controller,
                services.directory(),
                serial,
                envelope,
                this::callWorker,
                failure -> end(
                        failure == null
                                ? new ResultReader(id, "", Ended.MAX_BYTES).read(result, runMillis)
                                : news(Kind.FAILED, DeliveryView.describe(failure))));
    }

    boolean hasEnded() {
        return ended;
    }

    @Nullable
    WorkerCall call() {
        return call;
    }

    void sweep() {
        if (call != null) {
            silence.heard(call.news().heardAt());
            call.tend();
        }
        if (silence.silentMillis() >= envelope.timeoutMillis()) {
            end(news(Kind.FAILED, "No result within runner_retry_timeout"));
        } else if (!ended && services.ticker().millis() >= nextRenewal) {
            nextRenewal = services.ticker().millis() + envelope.timeoutMillis() / 3;
            tellEjector(new Report.News(id, "", Kind.EXTENDED, envelope.timeoutMillis()));
        }
    }

    /** Gives the task back as soon as no worker has its job. */
    void recall() {
        recalled = true;
        if (call != null) {
            call.recall();
        }
    }

    @Override
    public void started() {
        silence.restart();
    }

    @Override
    public void answered(@Nullable Payload payload, @Nullable Throwable failure) {
        runMillis = requireNonNull(call).runMillis();
        call = null;
        silence.resume();
        if (payload != null) {
            result = payload.bytes();
            answer.complete(payload);
        } else {
            answer.completeExceptionally(requireNonNull(failure));
        }
    }

    @Override
    public void unanswered(WorkerCall.NoAnswer reason) {
        call = null;
        end(
                reason == WorkerCall.NoAnswer.DROPPED
                        ? news(Kind.FAILED, "The job was dropped by workers that died or lost their connection")
                        : new Report.News(
                                id,
                                "",
                                Kind.RETURNED,
                                reason == WorkerCall.NoAnswer.REFUSED ? Protocol.BEAT_MILLIS : 0));
        answer.cancel(false);
    }

    private void callWorker(CompletableFuture<Payload> next) {
        answer = next;
        if (recalled || ended) {
            unanswered(WorkerCall.NoAnswer.WITHDRAWN);
        } else {
            silence.hold();
            call = new WorkerCall(calls, name(), task, envelope, "", this);
            call.tend();
        }
    }

    /** If no job server takes the report, the lease runs out and the task is sent again. */
    private void end(Report outcome) {
        if (ended) {
            return;
        }
        ended = true;
        if (call != null) {
            call.cancel(call::forget);
        }
        Report.News news = outcome instanceof Report.News its ? its : null;
        if (news == null || news.kind() != Kind.RETURNED) {
            outcomes.count(task.functionName(), name(), outcome, runMillis);
        }
        tellEjector(outcome).whenComplete((handle, failure) -> {
            if (news != null && news.kind() == Kind.FAILED) {
                job.fail(news.text());
            } else {
                job.complete(new byte[0]);
            }
        });
    }

    /** The functions of standalone controllers carry no result, but they take the ids of 0.3, and any ejector has them. */
    private CompletableFuture<?> tellEjector(Report report) {
        if (id instanceof TaskRef.ById && services.directory().isServed(Protocol.REPORTS)) {
            return submit(Protocol.REPORTS, ReportBatch.of(report).toBytes());
        }
        JsonBuilder request = new JsonBuilder()
                .putJson(
                        "id", new String(requireNonNull(task.fields().get("id")).bytes(), UTF_8));
        if (!(report instanceof Report.News news)) {
            return submit(Functions.DONE, request.toBytes());
        }
        switch (news.kind()) {
            case FAILED, GAVE_UP -> request.put("error", news.text());
            case EXTENDED, SNOOZED -> request.putSeconds("extend", news.millis());
            default -> request.putJson("defer", "true");
        }
        return submit(Functions.UPDATE, request.toBytes());
    }

    private CompletableFuture<?> submit(String function, byte[] request) {
        return requireNonNullElse(services.directory().choose(function), job.server())
                .submit(Order.background(function, request, services.nonces().get(), Priority.NORMAL))
                .handle();
    }

    private Report news(Kind kind, String text) {
        return new Report.News(id, "", kind, -1, text);
    }

    /** The task's id, as text that fits into the unique id of a job. */
    private String name() {
        if (id instanceof TaskRef.ById byId && FITS_UNIQUE_ID.matcher(byId.id()).matches()) {
            return byId.id();
        }
        return id instanceof TaskRef.Legacy legacy ? Long.toString(legacy.number()) : "task";
    }

    private static long due(TaskFields task) {
        Json at = task.fields().get("at");
        try {
            return at == null ? 0 : Dates.parse(at.text(), ZoneOffset.UTC);
        } catch (BadInputException e) {
            return 0;
        }
    }
}
