package org.gearsloth.runner.internal;

import static java.util.Objects.requireNonNull;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.engine.jobs.Server.Order;
import org.gearsloth.engine.jobs.WorkerDirectory;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.gearman.JobStatus;

/**
 * Sends a task to a standalone controller again. If the earlier job is still queued, no other is made, so that copies do
 * not pile up while no controller runs. If it is running, its controller has hung or vanished, and joining it would be in
 * vain. The new job then takes the next unique id in a sequence that every runner can retrace.
 *
 * @param order has the task's id as its unique id
 */
record Redelivery(Services services, String controller, Order order) {
    private static final int MAX_HUNG_JOBS = 100;

    CompletableFuture<?> to(Server server) {
        return attempt(server, 0);
    }

    private CompletableFuture<Boolean> attempt(Server server, int hung) {
        WorkerDirectory directory = services.directory();
        String unique = hung == 0
                ? order.unique()
                : order.unique()
                        + '~'
                        + (hung < MAX_HUNG_JOBS
                                ? Integer.toString(hung)
                                : services.nonces().get());
        return WorkerDirectory.locate(directory.responsive(), unique).thenCompose(statuses -> {
            if (statuses.values().stream().anyMatch(JobStatus::running)) {
                return attempt(server, hung + 1);
            }
            List<Server> queued = statuses.keySet().stream()
                    .filter(holder -> requireNonNull(statuses.get(holder)).queued())
                    .toList();
            Order next = Order.background(controller, order.payload(), unique, order.priority());
            if (queued.isEmpty()) {
                return submit(server, next);
            }
            if (!queued.stream().allMatch(holder -> directory.isStranded(controller, holder))) {
                return CompletableFuture.completedFuture(true);
            }
            // Joining the stranded job is the way to learn its handle.
            return queued.get(0)
                    .submit(next)
                    .withdraw()
                    .thenCompose(
                            withdrawn -> withdrawn ? submit(server, next) : CompletableFuture.completedFuture(true));
        });
    }

    private static CompletableFuture<Boolean> submit(Server server, Order order) {
        return server.submit(order).handle().thenApply(handle -> true);
    }
}
