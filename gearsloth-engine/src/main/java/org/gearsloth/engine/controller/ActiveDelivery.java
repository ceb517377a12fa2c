package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.controller.call.SilenceTimer;
import org.gearsloth.engine.controller.call.WorkerCall;
import org.gearsloth.engine.controller.outcome.ResultReader;
import org.gearsloth.engine.delivery.DeliveryRoute.Ending;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReceivedDelivery;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.Payload;
import org.gearsloth.task.internal.TaskRef;
import org.jspecify.annotations.Nullable;

/**
 * One delivery in a controller's hands. Its job stays open until its outcome is safe, so that the job server gives it to
 * another controller if this one dies. Every method is a step of the controller.
 */
final class ActiveDelivery implements WorkerCall.Listener {
    /** An audit has dealt with a delivery by the time that its job server has been gone for this long. */
    private static final long ORPHAN_MILLIS = 10_000;

    private enum State {
        ACTIVE,
        /** Its task must not start any more. A call that is running goes on. */
        RECALLED,
        /** It has been passed to the next controller. Until that one has joined its call, this one listens too. */
        HANDED_OVER,
        /** It has failed by its timeout, but a late success would still end its task. */
        TIMED_OUT,
        /** It lost its job server before any worker had started it, and waits to hear whether the job survived. */
        ORPHANED,
        ENDED
    }

    private final ActiveDeliveries all;
    private final Ticker ticker;
    private final KeepAlive keepAlive;
    private final SilenceTimer silence;
    private final long receivedAt;
    private ReceivedDelivery received;
    private State state = State.ACTIVE;
    private boolean refused;
    private boolean worked;
    private boolean called;
    private @Nullable WorkerCall call;
    private @Nullable CompletableFuture<Payload> answer;
    private byte @Nullable [] result;
    private long runMillis = -1;
    private long orphanedAt;
    private @Nullable Submitted handover;
    private boolean asking;

    ActiveDelivery(ActiveDeliveries all, ReceivedDelivery received) {
        this.all = all;
        this.received = received;
        ticker = all.services.ticker();
        receivedAt = ticker.millis();
        silence = new SilenceTimer(ticker);
        keepAlive = new KeepAlive(all.reporter, ticker, received);
    }

    ReceivedDelivery received() {
        return received;
    }

    /** The call under way, unless nothing more is expected of the delivery. */
    @Nullable
    WorkerCall call() {
        return isOpen() ? call : null;
    }

    long age() {
        return ticker.millis() - receivedAt;
    }

    boolean isActive() {
        return state == State.ACTIVE;
    }

    /** Whether a worker has its task, and no other controller is known to listen for the result. */
    boolean isRunning() {
        return call != null && call.isRunning() && (isOpen() || state == State.HANDED_OVER);
    }

    void start(Controller controller) {
        DeliveryView.control(
                controller, all.services.directory(), all.serial, received.envelope(), this::callWorker, this::finish);
    }

    /** Takes the place of {@link #start}. {@code forLackOfRoom} makes the runner rest before it sends more of the kind. */
    void giveBack(boolean forLackOfRoom) {
        refused |= forLackOfRoom;
        if (isOpen() && received.isAbandoned()) {
            // Another controller may have the delivery by now, under the same ticket, so a report could undo its work.
            state = State.ORPHANED;
            orphanedAt = ticker.millis();
        } else if (isOpen()) {
            report(received.ticket().news(keepAlive.hasStarted() ? Kind.LOST : Kind.RETURNED, 0));
        } else if (state != State.ORPHANED && state != State.ENDED) {
            forget();
        }
    }

    /** Takes over another delivery of the same task, if this one has lost its own job and can stand for it. */
    boolean absorb(ReceivedDelivery second) {
        boolean fits = received.isAbandoned() && (isActive() || (isOpen() && isRunning()));
        if (fits) {
            received.end(Ending.UNSTARTED);
            received = second;
            keepAlive.restart(second);
        }
        return fits;
    }

    /** Gives the delivery back as soon as no worker has its job. */
    void recall(boolean forLackOfRoom) {
        if (isActive()) {
            state = State.RECALLED;
            refused = forLackOfRoom;
            if (call != null) {
                call.recall();
            }
        }
    }

    /** Does what the passing of time calls for. */
    void sweep() {
        if (state == State.HANDED_OVER) {
            askWhetherJoined();
        } else if (state == State.ORPHANED) {
            askWhetherLost();
        }
        keepAlive.beatIfDue();
        if (isOpen() && (keepAlive.isNewlyAbandoned() || isExpired())) {
            recall(false);
        }
        if (call != null && (isOpen() || state == State.HANDED_OVER)) {
            silence.heard(call.news().heardAt());
            call.tend();
        }
        if (isOpen() && call != null && call.isRunning()) {
            keepAlive.reportOn(call);
        }
        if (isOpen() && millisLeft() <= 0) {
            timeOut();
        }
    }

    /** Passes a running call on, so that the next controller waits for it and does not call the worker again. */
    void handOver(String controller) {
        if (state == State.ORPHANED) {
            forget();
        } else if (isOpen() && (call == null || call.unique().isEmpty())) {
            // The controller may be busy with a job that is not the task's own.
            report(received.ticket().news(Kind.LOST, 0));
        } else if (isOpen() && call != null) {
            state = State.HANDED_OVER;
            Submitted job = received.handOver(controller, call.unique());
            all.serial.when(job.handle(), (handle, failure) -> {
                if (failure == null) {
                    handover = job;
                    received.end(Ending.WORKED);
                } else if (state == State.HANDED_OVER) {
                    state = State.RECALLED;
                }
            });
        }
    }

    /** Ends the delivery with no report, and stops listening to its worker. If it is not over, an audit finds it lost. */
    void forget() {
        state = State.ENDED;
        if (call != null) {
            call.forget();
            call = null;
        }
        all.overdue.remove(this);
        release();
    }

    @Override
    public void started() {
        silence.restart();
        keepAlive.workerStarted();
    }

    @Override
    public void answered(@Nullable Payload payload, @Nullable Throwable failure) {
        WorkerCall ended = requireNonNull(call);
        runMillis = ended.runMillis();
        silence.heard(ended.news().heardAt());
        silence.resume();
        keepAlive.workerAnswered();
        CompletableFuture<Payload> waiting = endCall();
        if (payload != null) {
            result = payload.bytes();
            waiting.complete(payload);
        } else {
            waiting.completeExceptionally(requireNonNull(failure));
        }
    }

    @Override
    public void unanswered(WorkerCall.NoAnswer reason) {
        int drops = requireNonNull(call).drops();
        CompletableFuture<Payload> waiting = endCall();
        if (reason == WorkerCall.NoAnswer.MISSED) {
            // The controller that handed the call over has probably heard its end, and an audit would see that report.
            forget();
        } else if (reason == WorkerCall.NoAnswer.DROPPED && isOpen()) {
            report(failure("The job was dropped " + drops + " times, by workers that died or lost their connection"));
        } else {
            giveBack(reason == WorkerCall.NoAnswer.REFUSED);
        }
        waiting.cancel(false);
    }

    private boolean isOpen() {
        return state == State.ACTIVE || state == State.RECALLED;
    }

    private void callWorker(CompletableFuture<Payload> next) {
        String inherited = called ? "" : received.envelope().call();
        // A job that was handed over is running already, so it is joined whatever has become of its task.
        if (inherited.isEmpty() && (!isActive() || isExpired())) {
            giveBack(false);
            next.cancel(false);
            return;
        }
        called = true;
        answer = next;
        result = null;
        silence.hold();
        call = new WorkerCall(all.calls, received.ticket().id(), received.task(), received.envelope(), inherited, this);
        call.tend();
    }

    private CompletableFuture<Payload> endCall() {
        CompletableFuture<Payload> waiting = requireNonNull(answer);
        call = null;
        answer = null;
        return waiting;
    }

    private void finish(@Nullable Throwable failure) {
        if (failure == null && (isOpen() || state == State.HANDED_OVER || state == State.TIMED_OUT)) {
            all.overdue.remove(this);
            report(success());
        } else if (failure != null && (isOpen() || state == State.HANDED_OVER)) {
            report(failure(DeliveryView.describe(failure)));
        } else if (state == State.TIMED_OUT) {
            all.overdue.remove(this);
        }
        // The delivery may wait long for its report to be safe, and the report has all of the result that counts.
        result = null;
    }

    private void timeOut() {
        boolean dropped = call != null && call.drops() > 0;
        Report failure = failure(
                "No result within runner_retry_timeout" + (dropped ? ", after a worker had dropped the job" : ""));
        state = State.TIMED_OUT;
        all.overdue.add(this);
        if (call == null) {
            close(failure);
        } else {
            call.cancel(() -> close(failure));
        }
    }

    private void askWhetherJoined() {
        if (handover != null && !asking) {
            asking = true;
            all.serial.when(handover.status(), (status, failure) -> {
                asking = false;
                if (state == State.HANDED_OVER
                        && status != null
                        && status.running()
                        && status.denominator() == Protocol.STARTED) {
                    forget();
                }
            });
        }
    }

    /** A delivery that no job server knows has reached no worker, which only this controller can tell the ledger. */
    private void askWhetherLost() {
        if (keepAlive.hasStarted() || ticker.millis() - orphanedAt > ORPHAN_MILLIS) {
            forget();
        } else if (!asking && all.services.directory().responsive().contains(received.server())) {
            asking = true;
            all.serial.when(all.services.transport().search().find(received.ticket()), (found, failure) -> {
                if (state == State.ORPHANED && found != null && found.status() == null && found.isComplete()) {
                    report(received.ticket().news(Kind.RETURNED, 0));
                } else if (state == State.ORPHANED) {
                    forget();
                }
            });
        }
    }

    private boolean isExpired() {
        long expires = received.envelope().expires();
        return expires != 0 && all.services.clock().millis() >= expires;
    }

    private long millisLeft() {
        return received.envelope().timeoutMillis() - silence.silentMillis();
    }

    private Report success() {
        Ticket ticket = received.ticket();
        return counted(new ResultReader(
                        new TaskRef.ById(ticket.id()),
                        ticket.token(),
                        received.envelope().resultBytes())
                .read(result, runMillis));
    }

    private Report failure(String reason) {
        Ticket ticket = received.ticket();
        return counted(new Report.News(
                new TaskRef.ById(ticket.id()), ticket.token(), Kind.FAILED, Math.max(0, millisLeft()), reason));
    }

    private Report counted(Report outcome) {
        worked = true;
        all.outcomes.count(
                received.task().functionName(), received.ticket().id(), outcome, call == null ? runMillis : -1);
        return outcome;
    }

    private void report(Report outcome) {
        state = State.ENDED;
        WorkerCall left = call;
        if (left == null) {
            close(outcome);
        } else {
            // The controller has not waited for its call, whose job must not outlive the delivery.
            left.cancel(() -> {
                left.forget();
                close(outcome);
            });
        }
    }

    private void close(Report outcome) {
        all.reporter.send(outcome, received.envelope().isAwaited() || outcome instanceof Report.Steps, this::release);
    }

    private void release() {
        received.end(worked || keepAlive.hasStarted() ? Ending.WORKED : refused ? Ending.REFUSED : Ending.UNSTARTED);
        all.remove(this);
    }
}
