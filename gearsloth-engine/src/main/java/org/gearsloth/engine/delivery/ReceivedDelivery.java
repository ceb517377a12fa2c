package org.gearsloth.engine.delivery;

import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.Priority;
import org.gearsloth.task.internal.TaskFields;

/** The controller's end of a delivery, whichever {@link DeliveryRoute} it came by. */
public abstract sealed class ReceivedDelivery permits JobDelivery, InProcessDelivery {
    private final Ticket ticket;
    private final Envelope envelope;
    private final TaskFields task;
    private final Server server;

    ReceivedDelivery(Ticket ticket, Envelope envelope, TaskFields task, Server server) {
        this.ticket = ticket;
        this.envelope = envelope;
        this.task = task;
        this.server = server;
    }

    public Ticket ticket() {
        return ticket;
    }

    public Envelope envelope() {
        return envelope;
    }

    /** The task, which may lack the fields that a runner adds. The envelope's has them. */
    public TaskFields task() {
        return task;
    }

    /** The job server on which audits look for it. */
    public Server server() {
        return server;
    }

    /** Submits the job that passes this delivery, and its worker's running job, on to the next controller. */
    public Server.Submitted handOver(String controller, String call) {
        return server.submit(Server.Order.background(
                Protocol.handovers(controller),
                envelope.handingOver(call).toBytes(),
                ticket.unique() + nextHandoverSuffix(),
                Priority.HIGH));
    }

    /** Whether the connection to its job server has been lost. It will then be sent again, here or elsewhere. */
    public abstract boolean isAbandoned();

    /** {@code beat} must differ from the last one. */
    public abstract void sendSignOfLife(int beat, boolean started);

    /** Sees to it that every runner's audit can find the delivery. Returns whether they can yet. */
    public boolean makeFindable() {
        return true;
    }

    /** Only the first call counts. */
    public abstract void end(DeliveryRoute.Ending ending);

    String nextHandoverSuffix() {
        return Protocol.HANDED_OVER.get(0);
    }
}
