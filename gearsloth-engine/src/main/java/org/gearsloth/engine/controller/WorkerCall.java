package org.gearsloth.engine.controller;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.JobIds;
import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/** One call of a task's worker, from choosing a server to the result. Every method is a step of the controller. */
final class WorkerCall {
    /** A job whose server has been out of reach for this long is taken to be gone. */
    private static final long DETACHED_MILLIS = 2000;

    /** What a call tells its delivery. Each but {@link #started} is the last. */
    interface Listener {
        void started();

        void finished(@Nullable Payload result, @Nullable Throwable failure);

        /** No worker has its job, or can get it. */
        void withdrawn(long restMillis);

        /** The job that another controller left running has ended unheard. */
        void missed();
    }

    enum State {
        /** It waits for the directory to pick a server. */
        ROUTING,
        QUEUED,
        RUNNING,
        WITHDRAWING,
        /** It has no server, or has lost the connection to its job. */
        DETACHED,
        /** It has asked the servers for its job. */
        LOCATING,
        ENDED
    }

    /** Where jobs wait their turn, so that if one has not started, none behind it has. */
    record Line(String function, Priority priority, Server server) {}

    private final Services services;
    private final Serial serial;
    private final CallWatch watch;
    private final ReceivedDelivery parcel;
    private final Listener listener;
    private final long createdAt;

    /** When its worker last sent anything. A job that outlives this call holds on to nothing else. */
    private final AtomicLong heardAt = new AtomicLong(Long.MIN_VALUE);

    private State state = State.DETACHED;
    private long since;
    private @Nullable Submitted job;
    private @Nullable Line line;

    /** The unique id of its job, or the empty text while it has none. */
    private String unique;

    private boolean inherited;
    private boolean recalled;

    WorkerCall(
            Services services,
            Serial serial,
            CallWatch watch,
            ReceivedDelivery parcel,
            String inherited,
            Listener listener) {
        this.services = services;
        this.serial = serial;
        this.watch = watch;
        this.parcel = parcel;
        this.listener = listener;
        unique = inherited;
        this.inherited = !inherited.isEmpty();
        since = services.ticker().millis();
        createdAt = since;
    }

    State state() {
        return state;
    }

    /** When it came into its state. */
    long since() {
        return since;
    }

    long heardAt() {
        return heardAt.get();
    }

    String unique() {
        return unique;
    }

    @Nullable
    Line line() {
        return line;
    }

    /** Its job's handle, or the empty text. */
    String handle() {
        return job == null || job.handle().isCompletedExceptionally()
                ? ""
                : job.handle().getNow("");
    }

    /** Takes a detached call a step further: back to its job if that still exists, and otherwise to a new one. */
    void attach() {
        if (unique.isEmpty()) {
            route();
            return;
        }
        List<Server> servers = services.directory().responsive();
        boolean reachable = line == null ? !servers.isEmpty() : servers.contains(line.server());
        if (reachable) {
            enter(State.LOCATING);
            serial.when(WorkerDirectory.locate(servers, unique), (statuses, failure) -> located(statuses));
        } else if (line != null && services.ticker().millis() - since > DETACHED_MILLIS) {
            vanished();
        }
    }

    /** Takes the job back if no worker has it, now or when one drops it. */
    void recall() {
        recalled = true;
        if (state == State.QUEUED) {
            withdraw();
        } else if (state == State.DETACHED && unique.isEmpty()) {
            end(() -> listener.withdrawn(0));
        }
    }

    /** Sees to it that no other worker gets the job, and then runs {@code then}. The result may still come. */
    void cancel(Runnable then) {
        recalled = true;
        Submitted current = job;
        if (current == null) {
            then.run();
        } else {
            serial.when(current.cancel(), (withdrawn, failure) -> then.run());
        }
    }

    /** Stops waiting for the result, which frees the task's memory. */
    void forget() {
        enter(State.ENDED);
        if (job != null) {
            job.result().cancel(false);
        }
    }

    /** Asks the server about the job, and runs {@code then} once the answer has been taken in. */
    void check(Runnable then) {
        Submitted current = requireNonNull(job);
        serial.when(current.status(), (status, failure) -> {
            if (status != null && current.equals(job) && (state == State.QUEUED || state == State.RUNNING)) {
                observe(status);
            }
            then.run();
        });
    }

    /** A worker is known to have had the job. */
    void started() {
        if (state == State.QUEUED) {
            enter(State.RUNNING);
            listener.started();
        }
    }

    private void observe(JobStatus status) {
        if (!status.known()) {
            vanished();
        } else if (status.running()) {
            started();
        } else {
            if (state == State.RUNNING) {
                enter(State.QUEUED);
            }
            Line own = requireNonNull(line);
            if (recalled || services.directory().isStranded(own.function(), own.server())) {
                withdraw();
            }
        }
    }

    private void route() {
        if (recalled) {
            end(() -> listener.withdrawn(0));
            return;
        }
        enter(State.ROUTING);
        services.directory().route(parcel.task().functionName(), server -> serial.execute(() -> routed(server)));
    }

    private void routed(@Nullable Server server) {
        if (state != State.ROUTING) {
            return;
        }
        if (recalled) {
            end(() -> listener.withdrawn(0));
        } else if (server == null) {
            enter(State.DETACHED);
        } else {
            // Never the same twice: a submit that joins an abandoned, queued job is dropped with it.
            Envelope envelope = parcel.envelope();
            unique = JobIds.of(
                    parcel.name(),
                    envelope.number(),
                    envelope.due(),
                    services.nonces().get());
            submit(server);
        }
    }

    private void submit(Server server) {
        TaskFields task = parcel.task();
        AtomicLong heard = heardAt;
        Ticker ticker = services.ticker();
        Submitted submitted = server.submit(new Server.Order(
                task.function(),
                task.payload(),
                unique,
                task.options().priority(),
                false,
                news -> heard.set(ticker.millis())));
        job = submitted;
        line = new Line(task.functionName(), task.options().priority(), server);
        enter(State.QUEUED);
        serial.when(submitted.result(), (result, failure) -> {
            if (submitted.equals(job) && state != State.ENDED) {
                ended(result, failure);
            }
        });
    }

    private void located(@Nullable Map<Server, JobStatus> statuses) {
        if (state != State.LOCATING) {
            return;
        }
        if (statuses == null) {
            enter(State.DETACHED);
            return;
        }
        for (Map.Entry<Server, JobStatus> found : statuses.entrySet()) {
            if (found.getValue().known()) {
                submit(found.getKey());
                if (found.getValue().running()) {
                    started();
                } else {
                    // The server may be about to drop it, since its client left.
                    withdraw();
                }
                return;
            }
        }
        // A controller that has just started may not have heard from the job's server yet.
        boolean unasked =
                line == null && statuses.size() < services.directory().servers().size();
        if (unasked && services.ticker().millis() - createdAt <= DETACHED_MILLIS) {
            enter(State.DETACHED);
        } else {
            vanished();
        }
    }

    private void withdraw() {
        Submitted current = requireNonNull(job);
        enter(State.WITHDRAWING);
        serial.when(current.withdraw(), (withdrawn, failure) -> {
            if (state == State.WITHDRAWING && current.equals(job)) {
                if (Boolean.TRUE.equals(withdrawn)) {
                    inherited = false;
                    vanished();
                } else {
                    enter(State.QUEUED);
                    check(() -> {});
                }
            }
        });
    }

    private void vanished() {
        Submitted gone = job;
        job = null;
        unique = "";
        if (gone != null) {
            gone.result().cancel(false);
        }
        if (inherited) {
            end(listener::missed);
        } else {
            route();
        }
    }

    private void ended(@Nullable Payload result, @Nullable Throwable failure) {
        if (failure == null
                || failure instanceof GearmanException.Failed
                || failure instanceof GearmanException.Raised) {
            end(() -> listener.finished(result, failure));
        } else if (failure instanceof GearmanException.ServerError) {
            Logger.debug("Task {} waits: {}", parcel.name(), failure.getMessage());
            end(() -> listener.withdrawn(Protocol.BEAT_MILLIS));
        } else if (!(failure instanceof CancellationException)) {
            job = null;
            enter(State.DETACHED);
        } else if (state != State.WITHDRAWING) {
            end(() -> listener.withdrawn(0));
        }
    }

    private void end(Runnable tell) {
        enter(State.ENDED);
        tell.run();
    }

    private void enter(State next) {
        if (state == State.QUEUED) {
            watch.left(this);
        }
        state = next;
        since = services.ticker().millis();
        if (next == State.QUEUED) {
            watch.queued(this);
        }
    }
}
