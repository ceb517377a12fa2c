package org.gearsloth.engine.controller;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.ZoneOffset;
import java.util.regex.Pattern;
import org.gearsloth.engine.claim.Dispatch;
import org.gearsloth.engine.delivery.Envelope;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.Shortcut;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;
import org.gearsloth.task.internal.TaskIds;
import org.gearsloth.task.internal.TaskRef;
import org.gearsloth.task.internal.input.BadInputException;
import org.gearsloth.task.internal.json.Json;
import org.gearsloth.task.internal.json.JsonBuilder;
import org.gearsloth.task.internal.time.Dates;

/**
 * A delivery as it came: in an envelope from a runner that watches it, or bare from one that goes by a lease, as those
 * of 1.0 and 0.3 do.
 *
 * @param task may lack the fields that a runner adds, which the envelope's has
 * @param id the task's, which a runner of 0.3 sends as a number or an object
 * @param idJson the same as it came, for the ejector
 * @param token empty if the delivery is leased
 */
record ReceivedDelivery(Assignment job, TaskFields task, TaskRef id, String idJson, String token, Envelope envelope) {
    /** Starts the unique id of a leased delivery that is handed over. The rest is that of the running call. */
    private static final String HANDOVER = "~";

    private static final Pattern PLAIN = Pattern.compile("[!-~]{1," + TaskIds.MAX_BYTES + "}");

    /** Throws {@link BadInputException} if the job is no such delivery. */
    static ReceivedDelivery watched(Assignment job) {
        Ticket ticket = Ticket.parse(job.unique());
        Envelope envelope = Envelope.parse(job.payload());
        return new ReceivedDelivery(
                job,
                TaskFields.parse(envelope.task().get()),
                new TaskRef.ById(ticket.id()),
                JsonBuilder.quote(ticket.id()),
                ticket.token(),
                envelope);
    }

    static ReceivedDelivery local(String controller, Dispatch dispatch, Server server, Shortcut.Watcher watcher) {
        Ticket ticket = dispatch.ticket();
        Envelope envelope = Envelope.of(dispatch, controller);
        return new ReceivedDelivery(
                new LocalJob(controller, ticket, envelope, server, watcher),
                dispatch.task(),
                new TaskRef.ById(ticket.id()),
                JsonBuilder.quote(ticket.id()),
                ticket.token(),
                envelope);
    }

    /** Throws {@link BadInputException} if the job holds no task. */
    static ReceivedDelivery leased(Assignment job) {
        TaskFields task = TaskFields.parse(job.payload());
        task.checkPayload();
        TaskRef id = TaskRef.byId(task.fields());
        String call = job.unique().startsWith(HANDOVER + name(id) + ':')
                ? job.unique().substring(HANDOVER.length())
                : "";
        long timeout = task.leaseMillis(TaskFields.DEFAULT_LEASE_MILLIS);
        return new ReceivedDelivery(
                job,
                task,
                id,
                new String(requireNonNull(task.fields().get("id")).bytes(), UTF_8),
                "",
                new Envelope(0, time(task, "at"), timeout, 0, call, job::payload));
    }

    boolean isLeased() {
        return token.isEmpty();
    }

    /** The id as text that fits a unique id. */
    String name() {
        return isLeased() ? name(id) : ((TaskRef.ById) id).id();
    }

    Ticket ticket() {
        return new Ticket(name(), token);
    }

    /** When it was first sent, or 0. */
    long firstRun() {
        return time(task, "first_run");
    }

    Report.News news(Report.Kind kind, long millis, String text) {
        return new Report.News(id, token, kind, millis, text);
    }

    /** The job that passes this delivery and its running call on to another controller. */
    Server.Order handover(String controller, String call) {
        if (isLeased()) {
            return Server.Order.background(controller, job.payload(), HANDOVER + call, Priority.HIGH);
        }
        String suffix = Protocol.HANDED_OVER.get(job.unique().endsWith(Protocol.HANDED_OVER.get(0)) ? 1 : 0);
        return Server.Order.background(
                Protocol.handovers(controller),
                envelope.handingOver(call).toBytes(),
                ticket().unique() + suffix,
                Priority.HIGH);
    }

    private static String name(TaskRef ref) {
        if (ref instanceof TaskRef.ById byId && PLAIN.matcher(byId.id()).matches()) {
            return byId.id();
        }
        return ref instanceof TaskRef.Legacy legacy ? Long.toString(legacy.number()) : "task";
    }

    private static long time(TaskFields task, String field) {
        Json time = task.fields().get(field);
        try {
            return time == null ? 0 : Dates.parse(time.text(), ZoneOffset.UTC);
        } catch (BadInputException e) {
            return 0;
        }
    }
}
