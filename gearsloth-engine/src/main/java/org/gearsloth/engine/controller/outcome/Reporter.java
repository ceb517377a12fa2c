package org.gearsloth.engine.controller.outcome;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.delivery.ReportRoute;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.Server.Submitted;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.SerialExecutor;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.Priority;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.task.internal.TaskRef;

/**
 * Tells an ejector what became of deliveries, many at a time, and waits for its answer. A report that no ejector answers
 * for in time is left with a job server instead, under a unique id by which audits see that the delivery is not lost.
 * Every method is a step of the controller.
 */
public final class Reporter {
    private static final int MAX_OPEN_JOBS = 2;
    private static final int BATCH_REPORTS = 1000;
    private static final int BATCH_BYTES = 1 << 20;
    private static final long PATIENCE_MILLIS = 2000;
    private static final long HELD_UP_MILLIS = 200;

    /** The directory may not list an ejector that has just started. */
    private static final long SETTLE_MILLIS = 300;

    /** Past this much, a report does not wait here for an ejector, but goes to a job server at once. */
    static final long WAITING_BYTES = 8 << 20;

    /** This much is only reached while the job servers take no reports either. */
    static final long FULL_BYTES = 32 << 20;

    /**
     * A report on its way.
     *
     * @param isKept whether it is left with a job server when no ejector answers, rather than dropped
     * @param then hears whether an ejector or a job server has it
     */
    private record Item(Report report, boolean isKept, boolean isAwaited, Consumer<Boolean> then) {}

    /** A batch that has no answer yet. */
    private static final class Batch {
        final long sentAt;
        final CompletableFuture<?> answer;
        List<Item> items;

        Batch(long sentAt, CompletableFuture<?> answer, List<Item> items) {
            this.sentAt = sentAt;
            this.answer = answer;
            this.items = items;
        }
    }

    private final Services services;
    private final SerialExecutor serial;
    private final Runnable flushSoon;
    private final OutcomeCopies copies;
    private final Deque<Item> waiting = new ArrayDeque<>();
    private final List<Batch> open = new ArrayList<>();
    private OptionalLong unservedSince = OptionalLong.empty();
    private long nextCheck = Long.MIN_VALUE;
    private int unsettled;
    private long unsettledBytes;

    /** The size of the reports that are held until a job server has answered for them. */
    private long leavingBytes;

    /** Whether the ejectors have been away or too slow, and have answered no batch since. */
    private boolean ejectorsFail;

    private boolean awaitedWaits;
    private boolean closing;

    public Reporter(Services services, SerialExecutor serial) {
        this.services = services;
        this.serial = serial;
        flushSoon = () -> serial.execute(this::flush);
        copies = new OutcomeCopies(services.directory(), services.ticker());
    }

    public boolean isIdle() {
        return unsettled == 0;
    }

    /** Whether so many results wait here that the controller should start no more work. */
    public boolean isFull() {
        return unsettledBytes > FULL_BYTES;
    }

    /** Whether it looks after outcomes that wait in a job server. A stop does not wait for those. */
    public boolean hasCopies() {
        return !copies.isEmpty();
    }

    /**
     * Runs {@code then} once an ejector or a job server has the report, however long that takes.
     *
     * @param awaited whether another task waits for the report to be committed
     */
    public void send(Report report, boolean awaited, Runnable then) {
        add(new Item(report, true, awaited, safe -> then.run()));
    }

    /** Sends a report that a later one can replace. {@code then} hears whether an ejector has taken it. */
    public void offer(Report report, Consumer<Boolean> then) {
        add(new Item(report, false, false, then));
    }

    /** Asks which of some deliveries are recalled, unless the last such question is still young and unanswered. */
    public void check(List<Ticket> held, Consumer<Ticket> recalled) {
        ReportRoute route = services.transport().toEjector().orElse(null);
        if (route == null || services.ticker().millis() < nextCheck) {
            return;
        }
        nextCheck = services.ticker().millis() + PATIENCE_MILLIS;
        serial.when(route.send(new ReportBatch(List.of(), false, held)), (answer, failure) -> {
            nextCheck = Long.MIN_VALUE;
            for (int i = 0; answer != null && i < Math.min(held.size(), answer.length); i++) {
                if (answer[i] == 1) {
                    recalled.accept(held.get(i));
                }
            }
        });
    }

    /** Gives up on the batches that are overdue, and tries again what no job server has taken. */
    public void sweep() {
        long now = services.ticker().millis();
        for (Batch batch : List.copyOf(open)) {
            if (closing || now - batch.sentAt > PATIENCE_MILLIS) {
                ejectorsFail = true;
                open.remove(batch);
                batch.answer.cancel(false);
                batch.items.forEach(this::leave);
                // A job that an ejector never ends still refers to the batch.
                batch.items = List.of();
            }
        }
        flush();
        copies.sweep();
    }

    /** From here on, there is no time to wait for an ejector. */
    public void close() {
        closing = true;
        sweep();
    }

    private void add(Item item) {
        boolean crowded = unsettledBytes > WAITING_BYTES && item.report.size() > 0;
        unsettled++;
        unsettledBytes += item.report.size();
        if (crowded && item.isKept && leavingBytes > WAITING_BYTES) {
            leaveWithoutCopy(item);
        } else if (crowded || (item.isKept && ejectorsFail && !open.isEmpty())) {
            // What waits here runs again if this process is killed. The open batch shows when the ejectors are back.
            leave(item);
        } else {
            waiting.add(item);
            awaitedWaits |= item.isAwaited;
            DeferredWakeups.wake(flushSoon);
        }
    }

    private void settle(Item item, boolean safe) {
        unsettled--;
        unsettledBytes -= item.report.size();
        item.then.accept(safe);
    }

    private void flush() {
        ReportRoute route = closing ? null : services.transport().toEjector().orElse(null);
        if (route != null) {
            unservedSince = OptionalLong.empty();
            while (!waiting.isEmpty() && (!route.costsJobs() || mayOpenJob())) {
                sendBatch(route);
            }
            return;
        }
        if (unservedSince.isEmpty()) {
            unservedSince = OptionalLong.of(services.ticker().millis());
        }
        if (closing || services.directory().isListedSince(unservedSince.getAsLong() + SETTLE_MILLIS)) {
            for (int left = waiting.size(); left > 0; left--) {
                ejectorsFail = true;
                leave(waiting.remove());
            }
        }
    }

    /** Reports gather while a few jobs are open, unless they are awaited or those jobs' ejector is held up. */
    private boolean mayOpenJob() {
        return open.size() < (awaitedWaits ? 2 * MAX_OPEN_JOBS : MAX_OPEN_JOBS)
                || services.ticker().millis() - open.get(open.size() - 1).sentAt > HELD_UP_MILLIS;
    }

    private void sendBatch(ReportRoute route) {
        List<Item> items = new ArrayList<>();
        List<Report> reports = new ArrayList<>();
        boolean awaited = false;
        for (int bytes = 0; !waiting.isEmpty() && items.size() < BATCH_REPORTS && bytes < BATCH_BYTES; ) {
            Item item = waiting.remove();
            items.add(item);
            reports.add(item.report);
            awaited |= item.isAwaited;
            bytes += item.report.size();
        }
        awaitedWaits &= !waiting.isEmpty();
        Batch batch =
                new Batch(services.ticker().millis(), route.send(new ReportBatch(reports, awaited, List.of())), items);
        open.add(batch);
        serial.when(batch.answer, (answer, failure) -> {
            if (open.remove(batch)) {
                ejectorsFail &= failure != null;
                batch.items.forEach(failure == null ? item -> settle(item, true) : this::leave);
                flush();
            }
        });
    }

    private void leave(Item item) {
        if (!item.isKept) {
            settle(item, false);
            return;
        }
        Server server = services.directory().choose(Protocol.REPORTS);
        if (server == null) {
            waiting.add(item);
            return;
        }
        Order order = orderFor(item.report);
        Submitted job = server.submit(order);
        leavingBytes += item.report.size();
        serial.when(job.handle(), (handle, failure) -> {
            leavingBytes -= item.report.size();
            if (failure != null) {
                waiting.add(item);
                return;
            }
            if (isOutcome(item.report)) {
                copies.add(order, server, job);
            }
            settle(item, true);
        });
    }

    /**
     * A job server's answer comes behind all the results that it has yet to deliver, so a flood of them cannot be held
     * until then. If the server fails to take this report, an audit finds the delivery lost, and the task runs again.
     */
    private void leaveWithoutCopy(Item item) {
        Server server = services.directory().choose(Protocol.REPORTS);
        if (server == null) {
            waiting.add(item);
            return;
        }
        // The callback must not refer to the item, which would keep its result in memory.
        long size = item.report.size();
        Consumer<Boolean> then = item.then;
        serial.when(server.submit(orderFor(item.report)).handle(), (handle, failure) -> {
            unsettled--;
            unsettledBytes -= size;
            then.accept(failure == null);
        });
    }

    private Order orderFor(Report report) {
        // A job server that keeps its queue in a database takes two empty unique ids for the same.
        String unique = isOutcome(report)
                ? new Ticket(((TaskRef.ById) report.task()).id(), report.token()).unique() + Protocol.REPORTED
                : services.nonces().get();
        return Order.background(Protocol.REPORTS, ReportBatch.of(report).toBytes(), unique, Priority.NORMAL);
    }

    private static boolean isOutcome(Report report) {
        return !(report instanceof Report.News news) || news.kind().endsDelivery();
    }
}
