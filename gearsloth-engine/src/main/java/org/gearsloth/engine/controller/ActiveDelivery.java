package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.daemon.Controller;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Payload;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * One delivery in a controller's hands. Its job stays open until its outcome is safe, so that the job server gives it to
 * another controller if this one dies. Every method is a step of the controller.
 */
final class ActiveDelivery implements WorkerCall.Listener {
    private static final int MAX_DROPS = 3;
    private static final int MAX_ERROR_CHARS = 2000;

    /** How long the controller that handed a call over may take to report its end. */
    private static final long MISSED_MILLIS = 2000;

    enum State {
        ACTIVE,
        /** Its task must not start any more. A call that is running goes on. */
        RECALLED,
        /** It has timed out or was handed over, but a success would still end its task. */
        OVERDUE,
        /** The call that it inherited has ended unheard. */
        MISSED,
        ENDED
    }

    private final ActiveDeliveries all;
    private final Ticker ticker;
    private final KeepAlive pulse;
    private final Timeout timeout;
    private ReceivedDelivery parcel;
    private State state = State.ACTIVE;
    private @Nullable WorkerCall call;
    private @Nullable CompletableFuture<Payload> promise;
    private byte @Nullable [] result;
    private long calledAt;
    private long missedAt;
    private long runMillis = -1;
    private long checkedAt;
    private int drops;

    ActiveDelivery(ActiveDeliveries all, ReceivedDelivery parcel) {
        this.all = all;
        this.parcel = parcel;
        ticker = all.services().ticker();
        timeout = new Timeout(ticker, () -> call == null ? Long.MIN_VALUE : call.heardAt());
        pulse = new KeepAlive(all, parcel);
    }

    ReceivedDelivery parcel() {
        return parcel;
    }

    boolean isOpen() {
        return state == State.ACTIVE || state == State.RECALLED;
    }

    /** Whether an ejector should be asked if it is still wanted. */
    boolean mayBeRecalled() {
        return state == State.ACTIVE && !parcel.isLeased() && age() >= ActiveDeliveries.SWEEP_MILLIS;
    }

    long age() {
        return pulse.age();
    }

    @Nullable
    WorkerCall call() {
        return call;
    }

    long calledAt() {
        return calledAt;
    }

    /** Gives it back untouched, in place of {@link #start}. */
    void refuse() {
        giveBack(0);
    }

    void start(Controller controller) {
        try {
            all.serial()
                    .when(
                            controller.control(new DeliveryView(all, this, parcel.envelope())),
                            (any, failure) -> finish(failure));
        } catch (RuntimeException | LinkageError e) {
            Logger.error(e, "The controller threw on task {}", parcel.name());
            finish(e);
        }
    }

    void callWorker(CompletableFuture<Payload> next) {
        if (state != State.ACTIVE || isExpired()) {
            giveBack(0);
            next.cancel(false);
            return;
        }
        String inherited = promise == null ? parcel.envelope().call() : "";
        promise = next;
        result = null;
        timeout.hold();
        drops = 0;
        checkedAt = ticker.millis();
        calledAt = checkedAt;
        call = new WorkerCall(all.services(), all.serial(), all.watch(), parcel, inherited, this);
        call.attach();
    }

    /** Takes another delivery of the same task, if this one can stand for it. */
    boolean absorb(ReceivedDelivery second) {
        if (isOpen() && parcel.job().isAbandoned() && (state == State.ACTIVE || isRunning())) {
            parcel.job().fail("It came again");
            parcel = second;
            pulse.restart(second);
            return true;
        }
        if (!isOpen() || !second.isLeased() || !parcel.isLeased()) {
            return false;
        }
        // The runner started counting a little before the controller did.
        if (timeout.isCounting() && millisLeft() < parcel.envelope().timeoutMillis() / 3) {
            timeOut();
            return false;
        }
        second.job().complete(new byte[0]);
        return true;
    }

    void recall() {
        if (state == State.ACTIVE) {
            state = State.RECALLED;
            if (call != null) {
                call.recall();
            }
        }
    }

    /** Looks at the time. */
    void sweep() {
        pulse.beat(isOpen(), !timeout.isCounting() || timeout.lastSign() > pulse.renewedAt());
        if (state == State.MISSED && ticker.millis() - missedAt > MISSED_MILLIS) {
            report(parcel.news(Kind.LOST, 0, ""));
        }
        if (!isOpen()) {
            return;
        }
        if (pulse.isNewlyAbandoned() || isExpired()) {
            recall();
        }
        WorkerCall current = call;
        if (current != null) {
            tend(current);
        }
        if (isOpen() && timeout.isCounting() && millisLeft() <= 0) {
            timeOut();
        }
    }

    /** The job server has counted so many workers that had the job and went away. */
    void dropped(int count) {
        if (isOpen() && count > drops) {
            drops = count;
            started();
            if (count >= MAX_DROPS) {
                abort("The job was dropped " + count + " times, by workers that died or lost their connection");
            }
        }
    }

    /** Passes a running call on, so that the next controller waits for it and does not call the worker again. */
    void handOver(String controller) {
        WorkerCall current = call;
        if (state == State.MISSED
                || (isOpen() && (current == null || current.unique().isEmpty()))) {
            report(parcel.news(Kind.LOST, 0, ""));
        } else if (isOpen() && current != null) {
            state = State.OVERDUE;
            Assignment job = parcel.job();
            all.serial()
                    .when(
                            job.server()
                                    .submit(parcel.handover(controller, current.unique()))
                                    .handle(),
                            (handle, failure) -> {
                                if (failure == null) {
                                    job.complete(new byte[0]);
                                }
                                all.forget(this);
                            });
        }
    }

    /** Stops waiting for a late success. */
    void forget() {
        state = State.ENDED;
        if (call != null) {
            call.forget();
        }
    }

    @Override
    public void started() {
        timeout.start();
        pulse.started();
    }

    @Override
    public void finished(@Nullable Payload payload, @Nullable Throwable failure) {
        runMillis = timeout.finish(checkedAt);
        call = null;
        pulse.worked();
        if (payload != null) {
            result = payload.bytes();
            requireNonNull(promise).complete(payload);
        } else {
            requireNonNull(promise).completeExceptionally(requireNonNull(failure));
        }
    }

    @Override
    public void withdrawn(long restMillis) {
        call = null;
        giveBack(restMillis);
        requireNonNull(promise).cancel(false);
    }

    @Override
    public void missed() {
        call = null;
        state = State.MISSED;
        missedAt = ticker.millis();
        requireNonNull(promise).cancel(false);
    }

    private void tend(WorkerCall current) {
        long now = ticker.millis();
        if (current.heardAt() > current.since()) {
            current.started();
        }
        if (current.state() == WorkerCall.State.DETACHED) {
            current.attach();
        } else if ((current.state() == WorkerCall.State.QUEUED || current.state() == WorkerCall.State.RUNNING)
                && now - checkedAt
                        >= Math.min(Protocol.BEAT_MILLIS, parcel.envelope().timeoutMillis() / 4)) {
            checkedAt = now;
            current.check(() -> {});
        }
    }

    boolean isRunning() {
        return call != null && call.state() == WorkerCall.State.RUNNING;
    }

    private boolean isExpired() {
        long expires = parcel.envelope().expires();
        return expires != 0 && all.services().clock().millis() >= expires;
    }

    private long millisLeft() {
        return parcel.envelope().timeoutMillis() - timeout.silentMillis();
    }

    private void timeOut() {
        abort("No result within runner_retry_timeout" + (drops == 0 ? "" : ", after a worker had dropped the job"));
    }

    /** Fails the delivery once no other worker can get its job. */
    private void abort(String reason) {
        Report failure = failure(reason);
        state = State.OVERDUE;
        all.overdue().add(this);
        if (call == null) {
            all.close(this, failure);
        } else {
            call.cancel(() -> all.close(this, failure));
        }
    }

    private void giveBack(long restMillis) {
        if (isOpen() && parcel.job().isAbandoned()) {
            // Another controller may have it by now, under the same ticket.
            state = State.ENDED;
            all.release(this, parcel, null);
        } else if (isOpen()) {
            report(parcel.news(Kind.RETURNED, restMillis, ""));
        } else if (state == State.OVERDUE) {
            forget();
            all.overdue().remove(this);
        }
    }

    private void finish(@Nullable Throwable failure) {
        // A plug-in that lacks a class fails its task. Any other error leaves the process in doubt.
        if (failure instanceof Error error && !(error instanceof LinkageError)) {
            throw error;
        }
        if (state == State.OVERDUE) {
            all.overdue().remove(this);
            state = State.ENDED;
            if (failure == null) {
                all.reporter().send(parcel, success(), () -> {});
            }
        } else if (isOpen()) {
            report(
                    failure == null
                            ? success()
                            : failure(
                                    failure instanceof GearmanException
                                            ? String.valueOf(failure.getMessage())
                                            : failure.toString()));
        }
    }

    private Report success() {
        Report report = Verdict.of(parcel, result, runMillis);
        all.count(parcel, report, runMillis);
        return report;
    }

    private Report failure(String reason) {
        Report report = parcel.news(
                Kind.FAILED,
                Math.max(0, millisLeft()),
                reason.substring(0, Math.min(reason.length(), MAX_ERROR_CHARS)));
        all.count(parcel, report, call == null ? runMillis : -1);
        return report;
    }

    private void report(Report report) {
        state = State.ENDED;
        if (call == null) {
            all.close(this, report);
        } else {
            // The controller has not waited for its call, whose job must not outlive the delivery.
            call.cancel(() -> {
                forget();
                all.close(this, report);
            });
        }
    }
}
