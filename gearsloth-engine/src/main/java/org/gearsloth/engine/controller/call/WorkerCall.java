package org.gearsloth.engine.controller.call;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import org.gearsloth.engine.config.TaskLog;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.JobStatus;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.JobIds;
import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;

/** One call of a task's worker, from choosing a job server to the result. Every method is a step of the controller. */
public final class WorkerCall {
    /** After so many workers have died with its job, no further one gets it. */
    private static final int MAX_DROPS = 3;

    /** A job whose server has been out of reach for this long is taken to be gone. */
    private static final long DETACHED_MILLIS = 2000;

    private static final int SMALL_RESULT_BYTES = 4096;

    /** Why a call has ended without an answer. No worker has its job then, or can get it. */
    public enum NoAnswer {
        WITHDRAWN,
        /** The job server had no room for the job. */
        REFUSED,
        /** Too many workers have died with the job. */
        DROPPED,
        /** The job that another controller left running ended before this call had joined it. */
        MISSED
    }

    /** Hears of a call. Each method but {@link #started} is the last. */
    public interface Listener {
        /** A worker has taken the job. It comes again if another takes it after a drop. */
        void started();

        void answered(@Nullable Payload result, @Nullable Throwable failure);

        void unanswered(NoAnswer reason);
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

    /** One queue of one job server. If a job in it has not started, none behind that job has. */
    record Line(String function, Priority priority, Server server) {}

    private final CallTracker tracker;
    private final WorkerDirectory directory;
    private final Ticker ticker;
    private final String taskId;
    private final TaskFields task;
    private final Envelope envelope;
    private final Listener listener;
    private final WorkerNews news;
    private final long createdAt;
    private final boolean inherited;
    private State state = State.DETACHED;
    private long since;
    private long checkedAt;
    private long startedAt;
    private @Nullable Submitted job;
    private @Nullable Line line;

    /** The unique id of its job, or the empty text while it has none. */
    private String unique;

    private boolean rejoined;
    private boolean recalled;
    private int drops;
    private int workersSeen;
    private boolean mayBeDropped;

    /** {@code inherited} is the unique id of a running job to join, or the empty text. The call starts with {@link #tend}. */
    public WorkerCall(
            CallTracker tracker,
            String taskId,
            TaskFields task,
            Envelope envelope,
            String inherited,
            Listener listener) {
        this.tracker = tracker;
        this.taskId = taskId;
        this.task = task;
        this.envelope = envelope;
        this.listener = listener;
        this.inherited = !inherited.isEmpty();
        unique = inherited;
        directory = tracker.services.directory();
        ticker = tracker.services.ticker();
        news = new WorkerNews(ticker);
        createdAt = ticker.millis();
        since = createdAt;
        checkedAt = createdAt;
        startedAt = createdAt;
    }

    public boolean isRunning() {
        return state == State.RUNNING;
    }

    public String unique() {
        return unique;
    }

    public WorkerNews news() {
        return news;
    }

    /** How many workers are known to have died with the job. */
    public int drops() {
        return drops;
    }

    /** How long its worker has had the job. For one that was never seen to start, this counts from the last look. */
    public long runMillis() {
        return ticker.millis() - startedAt;
    }

    /** Does what is due: finds the call a job, or asks after the one that it has. */
    public void tend() {
        if (state == State.DETACHED) {
            attach();
        } else if (state == State.QUEUED || state == State.RUNNING) {
            int workers = directory.workers(task.functionName());
            mayBeDropped |= workers < workersSeen;
            workersSeen = workers;
            if (news.heardAt() > since) {
                started();
            }
            if (ticker.millis() - checkedAt >= Math.min(Protocol.BEAT_MILLIS, envelope.timeoutMillis() / 4)) {
                check(() -> {});
            }
        }
    }

    /** Takes the job back if no worker has it, now or when one drops it. */
    public void recall() {
        recalled = true;
        if (state == State.QUEUED) {
            withdraw(false);
        } else if (state == State.DETACHED && unique.isEmpty()) {
            end(NoAnswer.WITHDRAWN);
        }
    }

    /** Sees to it that no other worker gets the job, and then runs {@code then}. The result may still come. */
    public void cancel(Runnable then) {
        recalled = true;
        if (job == null) {
            then.run();
        } else {
            tracker.serial.when(job.cancel(), (withdrawn, failure) -> then.run());
        }
    }

    /** Stops waiting for the result, which frees the task's memory. */
    public void forget() {
        enter(State.ENDED);
        if (job != null) {
            job.result().cancel(false);
        }
    }

    State state() {
        return state;
    }

    /** When it came into its state. */
    long since() {
        return since;
    }

    long age() {
        return ticker.millis() - createdAt;
    }

    @Nullable
    Line line() {
        return line;
    }

    /** Whether a worker of its function has gone, or its job has been queued again, since the drops were last counted. */
    boolean mayBeDropped() {
        return mayBeDropped;
    }

    void takeDrops(Server server, Map<String, Integer> byHandle) {
        mayBeDropped = false;
        if (job == null
                || (state != State.QUEUED && state != State.RUNNING)
                || !server.equals(requireNonNull(line).server())
                || job.handle().isCompletedExceptionally()) {
            return;
        }
        int count = byHandle.getOrDefault(job.handle().getNow(""), 0);
        if (count > drops) {
            drops = count;
            listener.started();
            if (drops >= MAX_DROPS) {
                // The next worker has usually started by now. It keeps the job, and the call goes on until it ends.
                withdraw(true);
            }
        }
    }

    /** Asks the server about the job, and runs {@code then} once the answer has been taken in. */
    void check(Runnable then) {
        Submitted current = requireNonNull(job);
        checkedAt = ticker.millis();
        tracker.serial.when(current.status(), (status, failure) -> {
            if (status != null && current.equals(job) && (state == State.QUEUED || state == State.RUNNING)) {
                observe(status);
            }
            then.run();
        });
    }

    private void observe(JobStatus status) {
        if (!status.known()) {
            vanished();
        } else if (status.running()) {
            started();
        } else {
            startedAt = ticker.millis();
            if (state == State.RUNNING) {
                mayBeDropped = true;
                enter(State.QUEUED);
            }
            // A job server never runs a queued job that has once been without a client, or been cancelled.
            boolean doomed = rejoined || drops >= MAX_DROPS;
            if (doomed
                    || recalled
                    || directory.isStranded(
                            task.functionName(), requireNonNull(line).server())) {
                withdraw(false);
            }
        }
    }

    private void started() {
        if (state == State.QUEUED) {
            enter(State.RUNNING);
            startedAt = since;
            listener.started();
        }
    }

    /** Takes a detached call back to its job if that still exists, and otherwise to a new one. */
    private void attach() {
        if (unique.isEmpty()) {
            route();
            return;
        }
        List<Server> servers = directory.responsive();
        if (line == null ? !servers.isEmpty() : servers.contains(line.server())) {
            enter(State.LOCATING);
            tracker.serial.when(WorkerDirectory.locate(servers, unique), (statuses, failure) -> {
                if (state == State.LOCATING) {
                    located(requireNonNullElse(statuses, Map.of()));
                }
            });
        } else if (line != null && ticker.millis() - since > DETACHED_MILLIS) {
            vanished();
        }
    }

    private void located(Map<Server, JobStatus> statuses) {
        for (Map.Entry<Server, JobStatus> found : statuses.entrySet()) {
            if (found.getValue().known()) {
                rejoined = true;
                submit(found.getKey());
                check(() -> {});
                return;
            }
        }
        // A controller that has just started may not have heard from the job's server yet.
        boolean unasked = line == null && statuses.size() < directory.servers().size() && age() <= DETACHED_MILLIS;
        if (statuses.isEmpty() || unasked) {
            enter(State.DETACHED);
        } else {
            vanished();
        }
    }

    private void route() {
        if (recalled) {
            end(NoAnswer.WITHDRAWN);
            return;
        }
        enter(State.ROUTING);
        directory.route(task.functionName(), server -> tracker.serial.execute(() -> routed(server)));
    }

    private void routed(@Nullable Server server) {
        if (state != State.ROUTING) {
            return;
        }
        if (recalled) {
            end(NoAnswer.WITHDRAWN);
        } else if (server == null) {
            enter(State.DETACHED);
        } else {
            // The id is never the same twice, because a submit that joins an abandoned, queued job is dropped with it.
            unique = JobIds.of(
                    taskId,
                    envelope.number(),
                    envelope.due(),
                    tracker.services.nonces().get());
            rejoined = false;
            drops = 0;
            submit(server);
        }
    }

    private void submit(Server server) {
        Priority priority = task.options().priority();
        Submitted submitted = server.submit(
                new Order(task.function(), task.payload(), unique, priority, false, envelope.resultBytes() + 1, news));
        job = submitted;
        line = new Line(task.functionName(), priority, server);
        enter(State.QUEUED);
        submitted.result().whenComplete((result, failure) -> {
            tracker.serial.execute(() -> {
                if (submitted.equals(job) && state != State.ENDED) {
                    ended(result, failure);
                }
            });
            if (result != null && result.bytes().length > SMALL_RESULT_BYTES) {
                keepFromPilingUp(submitted);
            }
        });
    }

    /** Runs on the thread that reads results, which can come faster than steps deal with them. */
    private void keepFromPilingUp(Submitted ended) {
        // A question about the job refers to it until the answer, which may come behind all the other results.
        ended.result().obtrudeException(new CancellationException());
        tracker.serial.awaitShortQueue();
    }

    private void withdraw(boolean evenIfRunning) {
        Submitted current = requireNonNull(job);
        State before = state;
        enter(State.WITHDRAWING);
        tracker.serial.when(evenIfRunning ? current.cancel() : current.withdraw(), (withdrawn, failure) -> {
            if (state == State.WITHDRAWING && current.equals(job)) {
                if (Boolean.TRUE.equals(withdrawn)) {
                    vanished();
                } else {
                    enter(before);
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
        if (drops >= MAX_DROPS) {
            end(NoAnswer.DROPPED);
        } else if (inherited) {
            end(NoAnswer.MISSED);
        } else {
            route();
        }
    }

    private void ended(@Nullable Payload result, @Nullable Throwable failure) {
        if (failure == null
                || failure instanceof GearmanException.Failed
                || failure instanceof GearmanException.Raised) {
            enter(State.ENDED);
            listener.answered(result, failure);
        } else if (failure instanceof GearmanException.ServerError) {
            TaskLog.about(taskId, task.functionName()).debug("Task {} waits: {}", taskId, failure.getMessage());
            end(inherited ? NoAnswer.MISSED : NoAnswer.REFUSED);
        } else if (!(failure instanceof CancellationException)) {
            job = null;
            enter(State.DETACHED);
        } else if (state != State.WITHDRAWING) {
            end(NoAnswer.WITHDRAWN);
        }
    }

    private void end(NoAnswer reason) {
        enter(State.ENDED);
        listener.unanswered(reason);
    }

    private void enter(State next) {
        if (state == State.QUEUED) {
            tracker.starts.left(this);
        }
        state = next;
        since = ticker.millis();
        if (next == State.QUEUED) {
            tracker.starts.queued(this);
        }
    }
}
