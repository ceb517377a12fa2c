package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReportBatch;
import org.gearsloth.engine.delivery.Shortcut;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.Priority;
import org.gearsloth.gearman.internal.DeferredWakeups;
import org.gearsloth.task.internal.Functions;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.jspecify.annotations.Nullable;

/**
 * Tells an ejector what became of deliveries, many to a job, and waits for its answer. What none answers for in time is
 * left with a job server instead, under a unique id by which runners see that the delivery is not lost.
 */
final class Reporter {
    private static final int MAX_OPEN = 2;
    private static final int MAX_REPORTS = 1000;
    private static final int MAX_BYTES = 1 << 20;
    private static final long PATIENCE_MILLIS = 2000;
    private static final long HELD_UP_MILLIS = 200;

    /** An ejector registers its functions one by one, and the directory may be behind. */
    private static final long SETTLE_MILLIS = 300;

    private record Item(ReceivedDelivery parcel, Report report, Runnable then) {
        /** Such a report names its delivery, so it does no harm if it comes twice. */
        boolean isWatchedOutcome() {
            return !parcel.isLeased()
                    && (!(report instanceof Report.News news) || news.kind().endsDelivery());
        }
    }

    private static final class Batch {
        final long sentAt;
        final List<Item> items;
        final Runnable giveUp;

        Batch(long sentAt, List<Item> items, Runnable giveUp) {
            this.sentAt = sentAt;
            this.items = items;
            this.giveUp = giveUp;
        }
    }

    private final Services services;
    private final Serial serial;
    private final Runnable flushSoon;
    private final LeftOutcomes copies;
    private final Deque<Item> waiting = new ArrayDeque<>();

    /** The batches that have no answer yet. */
    private final List<Batch> open = new ArrayList<>();

    private OptionalLong unservedSince = OptionalLong.empty();
    private long nextCheck = Long.MIN_VALUE;
    private int leaving;
    private boolean closing;

    Reporter(Services services, Serial serial) {
        this.services = services;
        this.serial = serial;
        flushSoon = () -> serial.execute(this::flush);
        copies = new LeftOutcomes(services.directory(), services.ticker());
    }

    boolean isIdle() {
        return waiting.isEmpty() && open.isEmpty() && leaving == 0;
    }

    /** Whether it looks after outcomes that wait in a job server. A stop does not wait for those. */
    boolean hasCopies() {
        return !copies.isEmpty();
    }

    /** Runs {@code then} once an ejector or a job server has the report, however long that takes. */
    void send(ReceivedDelivery parcel, Report report, Runnable then) {
        Item item = new Item(parcel, report, then);
        if (parcel.id() instanceof TaskRef.ById) {
            waiting.add(item);
            DeferredWakeups.wake(flushSoon);
        } else {
            leave(item);
        }
    }

    /** Asks which of some deliveries are recalled, unless the last such question is still young and unanswered. */
    void check(List<Ticket> held, Consumer<Ticket> recalled) {
        Server server = ejectorServer();
        if (server == null || services.ticker().millis() < nextCheck) {
            return;
        }
        nextCheck = services.ticker().millis() + PATIENCE_MILLIS;
        Server.Submitted job = submit(server, new ReportBatch(List.of(), held));
        serial.when(job.result(), (answer, failure) -> {
            nextCheck = Long.MIN_VALUE;
            for (int i = 0; answer != null && i < Math.min(held.size(), answer.bytes().length); i++) {
                if (answer.bytes()[i] == 1) {
                    recalled.accept(held.get(i));
                }
            }
        });
    }

    /** Gives up on the batches that are overdue, and tries again what no server has taken. */
    void sweep() {
        long now = services.ticker().millis();
        for (Batch batch : List.copyOf(open)) {
            if (closing || now - batch.sentAt > PATIENCE_MILLIS) {
                open.remove(batch);
                batch.giveUp.run();
                batch.items.forEach(this::leave);
            }
        }
        flush();
        copies.sweep();
    }

    /** From here on, there is no time to wait for an ejector. */
    void close() {
        closing = true;
        sweep();
    }

    private void flush() {
        Shortcut.Exit exit = closing ? null : services.shortcut().toEjector().orElse(null);
        if (exit != null) {
            unservedSince = OptionalLong.empty();
            // A batch costs no job here, so none has to wait for an answer to the last.
            while (!waiting.isEmpty()) {
                List<Item> items = nextBatch();
                CompletableFuture<?> answer = exit.apply(reports(items));
                await(answer, items, () -> answer.cancel(false));
            }
            return;
        }
        Server server = closing ? null : ejectorServer();
        if (server != null) {
            unservedSince = OptionalLong.empty();
            while (!waiting.isEmpty() && (open.size() < MAX_OPEN || isHeldUp())) {
                List<Item> items = nextBatch();
                await(submit(server, new ReportBatch(reports(items), List.of())).result(), items, () -> {});
            }
            return;
        }
        if (unservedSince.isEmpty()) {
            unservedSince = OptionalLong.of(services.ticker().millis());
        }
        if (closing || services.directory().isListedSince(unservedSince.getAsLong() + SETTLE_MILLIS)) {
            for (int left = waiting.size(); left > 0; left--) {
                leave(waiting.remove());
            }
        }
    }

    /** Another ejector may be free, and every outcome that waits here would be lost with this process. */
    private boolean isHeldUp() {
        return services.ticker().millis() - open.get(open.size() - 1).sentAt > HELD_UP_MILLIS;
    }

    private @Nullable Server ejectorServer() {
        WorkerDirectory directory = services.directory();
        return directory.isServed(Functions.REPORT) ? directory.choose(Functions.REPORT) : null;
    }

    private List<Item> nextBatch() {
        List<Item> batch = new ArrayList<>();
        for (int bytes = 0; !waiting.isEmpty() && batch.size() < MAX_REPORTS && bytes < MAX_BYTES; ) {
            Item item = waiting.remove();
            batch.add(item);
            bytes += item.report.size();
        }
        return batch;
    }

    private static List<Report> reports(List<Item> items) {
        return items.stream().map(Item::report).toList();
    }

    private void await(CompletableFuture<?> answer, List<Item> items, Runnable giveUp) {
        Batch sent = new Batch(services.ticker().millis(), items, giveUp);
        open.add(sent);
        serial.when(answer, (any, failure) -> {
            if (open.remove(sent)) {
                items.forEach(failure == null ? item -> item.then.run() : this::leave);
                flush();
            }
        });
    }

    private static Server.Submitted submit(Server server, ReportBatch batch) {
        return server.submit(Order.foreground(Functions.REPORT, batch.toBytes(), "", Priority.NORMAL));
    }

    private void leave(Item item) {
        Order order = orderFor(item);
        Server server = services.directory().choose(new String(order.function(), UTF_8));
        if (server == null) {
            retry(item);
            return;
        }
        leaving++;
        Server.Submitted job = server.submit(order);
        serial.when(job.handle(), (handle, failure) -> {
            leaving--;
            if (failure == null) {
                if (item.isWatchedOutcome()) {
                    copies.add(order, server, job);
                }
                item.then.run();
            } else {
                retry(item);
            }
        });
    }

    /** Another renewal will follow a lost one, and they must not pile up. */
    private void retry(Item item) {
        if (!(item.report instanceof Report.News news && news.kind() == Kind.EXTENDED)) {
            waiting.add(item);
        }
    }

    private Order orderFor(Item item) {
        WorkerDirectory directory = services.directory();
        ReceivedDelivery parcel = item.parcel;
        // A server that keeps its queue in a database takes two empty unique ids for the same.
        String unique = item.isWatchedOutcome()
                ? parcel.ticket().unique() + Protocol.REPORTED
                : services.nonces().get();
        boolean oldEjector =
                parcel.isLeased() || (item.report instanceof Report.Done && directory.isServed(Functions.DONE));
        if (parcel.id() instanceof TaskRef.ById && (!oldEjector || directory.isServed(Functions.REPORT))) {
            return Order.background(
                    Functions.REPORT,
                    new ReportBatch(List.of(item.report), List.of()).toBytes(),
                    unique,
                    Priority.NORMAL);
        }
        JsonBuilder request = new JsonBuilder(64).putJson("id", parcel.idJson());
        if (item.report instanceof Report.News news) {
            switch (news.kind()) {
                case FAILED, GAVE_UP -> request.put("error", news.text());
                case EXTENDED, SNOOZED -> request.putSeconds("extend", news.millis());
                default -> request.putJson("defer", "true");
            }
        }
        return Order.background(
                item.report instanceof Report.Done ? Functions.DONE : Functions.UPDATE,
                request.toBytes(),
                unique,
                Priority.NORMAL);
    }
}
