package org.gearsloth.engine.delivery;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.GearmanException;
import org.gearsloth.gearman.Payload;
import org.gearsloth.task.internal.TaskFields;
import org.jspecify.annotations.Nullable;

/** A delivery that travels as a foreground job. The job's result is the name of its ending, or empty if it was worked. */
final class JobDelivery extends ReceivedDelivery {
    private static final byte[] WORKED = {};
    private static final byte[] UNSTARTED = "unstarted".getBytes(UTF_8);
    private static final byte[] REFUSED = "refused".getBytes(UTF_8);

    private record SentJob(Server.Submitted job) implements DeliveryRoute.Handle {
        @Override
        public CompletableFuture<?> accepted() {
            return job.handle();
        }

        @Override
        public CompletableFuture<Boolean> withdraw() {
            return job.withdraw();
        }

        @Override
        public void forgetIfTaken() {
            job.status().thenAccept(status -> {
                if (!status.queued()) {
                    job.result().cancel(false);
                }
            });
        }
    }

    private final Assignment job;

    private JobDelivery(Assignment job, Ticket ticket, Envelope envelope) {
        super(ticket, envelope, TaskFields.parse(envelope.task().get()), job.server());
        this.job = job;
    }

    /** Throws {@link BadInputException} if the job is no delivery. {@code previous} says that release 1.1 sent it. */
    static JobDelivery of(Assignment job, boolean previous) {
        return new JobDelivery(job, Ticket.parse(job.unique()), Envelope.parse(job.payload(), previous));
    }

    static DeliveryRoute route(String controller) {
        String function = Protocol.deliveries(controller);
        return (dispatch, server, listener) -> {
            Server.Submitted job = server.submit(Server.Order.foreground(
                            function,
                            Envelope.of(dispatch, controller).toBytes(),
                            dispatch.ticket().unique(),
                            dispatch.task().options().priority())
                    .heardBy((beat, started) -> listener.heard(started == Protocol.STARTED)));
            job.result().whenComplete((result, failure) -> listener.ended(ending(result, failure)));
            return new SentJob(job);
        };
    }

    @Override
    public boolean isAbandoned() {
        return job.isAbandoned();
    }

    @Override
    public void sendSignOfLife(int beat, boolean started) {
        job.sendStatus(beat, started ? Protocol.STARTED : 0);
    }

    @Override
    public void end(DeliveryRoute.Ending ending) {
        job.complete(
                switch (ending) {
                    case WORKED -> WORKED;
                    case UNSTARTED -> UNSTARTED;
                    case REFUSED -> REFUSED;
                });
    }

    @Override
    String nextHandoverSuffix() {
        return Protocol.HANDED_OVER.get(job.unique().endsWith(Protocol.HANDED_OVER.get(0)) ? 1 : 0);
    }

    private static DeliveryRoute.Ending ending(@Nullable Payload result, @Nullable Throwable failure) {
        if (failure instanceof GearmanException.ServerError
                || (result != null && Arrays.equals(result.bytes(), REFUSED))) {
            return DeliveryRoute.Ending.REFUSED;
        }
        return result != null && result.bytes().length == 0
                ? DeliveryRoute.Ending.WORKED
                : DeliveryRoute.Ending.UNSTARTED;
    }
}
