package org.gearsloth.engine.delivery;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.gearman.Payload;
import org.gearsloth.gearman.Priority;
import org.jspecify.annotations.Nullable;

/**
 * Carries the deliveries and reports of one process. They travel as jobs, unless the role that they go to is in this
 * process and in no other. They are then passed to it directly, since a job server would have nobody to share the work
 * with or to fail over to. The roles do not know which way was taken.
 */
public final class Transport {
    /** Enough for all that a controller holds of a composite's member that is down, beside the other members'. */
    private static final int OPEN_REPORTS = 2 * Protocol.MAX_TASKS;

    /** A batch of reports has at most this much beside its largest result. */
    private static final long BATCH_BYTES = 2 << 20;

    private record JobReportRoute(Server server) implements ReportRoute {
        @Override
        public CompletableFuture<byte[]> send(ReportBatch batch) {
            return server.submit(Server.Order.foreground(Protocol.REPORTS, batch.toBytes(), "", Priority.NORMAL))
                    .result()
                    .thenApply(Payload::bytes);
        }

        @Override
        public boolean costsJobs() {
            return true;
        }
    }

    private final WorkerDirectory directory;
    private final JobIntake intake;
    private final JobIntake.Limits deliveryLimits;
    private final Map<String, Consumer<ReceivedDelivery>> controllers = new ConcurrentHashMap<>();
    private final Map<Ticket, InProcessDelivery> awaitingPlaceholders = new ConcurrentHashMap<>();
    private volatile @Nullable ReportRoute ejector;

    public Transport(WorkerDirectory directory, JobIntake intake, long maxDeliveryBytes) {
        this.directory = directory;
        this.intake = intake;
        deliveryLimits =
                new JobIntake.Limits(Protocol.MAX_TASKS, maxDeliveryBytes, Protocol.maxBytes(maxDeliveryBytes));
    }

    /** What one controller holds of each kind of job. */
    public JobIntake.Limits deliveryLimits() {
        return deliveryLimits;
    }

    /** The way for a controller's deliveries, for now. */
    public DeliveryRoute toController(String controller) {
        Consumer<ReceivedDelivery> receiver = controllers.get(controller);
        String deliveries = Protocol.deliveries(controller);
        if (receiver == null || !directory.isListed(deliveries) || directory.workers(deliveries) > 1) {
            return JobDelivery.route(controller);
        }
        return (dispatch, server, listener) -> {
            InProcessDelivery delivery =
                    new InProcessDelivery(dispatch, controller, server, listener, awaitingPlaceholders);
            receiver.accept(delivery);
            return delivery;
        };
    }

    /** The way for reports, for now. It is empty while no ejector is known. */
    public Optional<ReportRoute> toEjector() {
        ReportRoute own = ejector;
        int ejectors = directory.workers(Protocol.REPORTS);
        if (own != null && ejectors <= 1) {
            return Optional.of(own);
        }
        return Optional.ofNullable(ejectors == 0 ? null : directory.choose(Protocol.REPORTS))
                .map(JobReportRoute::new);
    }

    /** Looks for deliveries on the job servers that respond now. */
    public DeliverySearch search() {
        return new DeliverySearch(directory, awaitingPlaceholders::containsKey);
    }

    /** Gives a controller the deliveries that runners send it. The receiver must not block. */
    public void receiveDeliveries(String controller, Consumer<ReceivedDelivery> receiver) {
        controllers.put(controller, receiver);
        serveDeliveries(Protocol.deliveries(controller), receiver);
    }

    /** Gives a controller the deliveries that others hand over. */
    public void receiveHandovers(String controller, Consumer<ReceivedDelivery> receiver) {
        serveDeliveries(Protocol.handovers(controller), receiver);
    }

    /** Gives an ejector the controllers' batches. The receiver must not block. */
    public void receiveReports(ReportRoute receiver) {
        ejector = receiver;
        long bytes = Order.MAX_RESULT_BYTES + BATCH_BYTES;
        for (String function : List.of(Protocol.REPORTS, Protocol.previous(Protocol.REPORTS))) {
            intake.serve(
                    function,
                    new JobIntake.Limits(OPEN_REPORTS, bytes, bytes),
                    job -> receiver.send(ReportBatch.parse(job.payload())).whenComplete((answer, failure) -> {
                        if (failure == null) {
                            job.complete(answer);
                        } else {
                            job.fail(String.valueOf(failure.getMessage()));
                        }
                    }));
        }
    }

    /** Each of the three methods that stop gives a future, which completes when the open jobs have ended. */
    public CompletableFuture<?> stopDeliveries(String controller) {
        controllers.remove(controller);
        return stopServing(Protocol.deliveries(controller));
    }

    public CompletableFuture<?> stopHandovers(String controller) {
        return stopServing(Protocol.handovers(controller));
    }

    public CompletableFuture<?> stopReports() {
        ejector = null;
        return stopServing(Protocol.REPORTS);
    }

    private CompletableFuture<?> stopServing(String function) {
        return CompletableFuture.allOf(intake.stopServing(function), intake.stopServing(Protocol.previous(function)));
    }

    private void serveDeliveries(String function, Consumer<ReceivedDelivery> receiver) {
        intake.serve(function, deliveryLimits, job -> receive(job, false, receiver));
        intake.serve(Protocol.previous(function), deliveryLimits, job -> receive(job, true, receiver));
    }

    private void receive(Assignment job, boolean previous, Consumer<ReceivedDelivery> receiver) {
        if (InProcessDelivery.isPlaceholder(job)) {
            InProcessDelivery delivery = awaitingPlaceholders.get(Ticket.parse(job.unique()));
            if (delivery == null || !delivery.takePlaceholder(job)) {
                job.complete(new byte[0]);
            }
        } else {
            receiver.accept(JobDelivery.of(job, previous));
        }
    }
}
