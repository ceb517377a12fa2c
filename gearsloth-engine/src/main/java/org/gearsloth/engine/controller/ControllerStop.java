package org.gearsloth.engine.controller;

import java.util.concurrent.CompletableFuture;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.runtime.Services;
import org.jspecify.annotations.Nullable;
import org.tinylog.Logger;

/**
 * The stages of a controller's orderly stop. A job server gives a result only to the clients that are connected when the
 * job ends. So a job that outlasts the stop is handed over, and this controller listens until it has seen the next one
 * join the job. If no other controller does, a <em>stand-in</em> is started for that. Every method is a step.
 */
final class ControllerStop {
    private static final long FINDABLE_PATIENCE_MILLIS = 500;

    // The stages that begin when so many milliseconds are left.
    private static final long STAND_IN_MILLIS = 4000;
    private static final long HANDOVER_MILLIS = 2500;
    private static final long LAST_REPORTS_MILLIS = 1000;

    /** A controller that is listed and has not joined the jobs by then is itself stopping, or gone. */
    private static final long JOIN_PATIENCE_MILLIS = 600;

    private final Services services;
    private final String function;
    private final ActiveDeliveries deliveries;
    private final long begunAt;
    private @Nullable Runnable startStandIn;
    private @Nullable CompletableFuture<?> allJobsEnded;
    private CompletableFuture<?> inheritedJobsEnded = new CompletableFuture<>();
    private long nextHandover = Long.MIN_VALUE;

    ControllerStop(Services services, String function, ActiveDeliveries deliveries, Runnable startStandIn) {
        this.services = services;
        this.function = function;
        this.deliveries = deliveries;
        this.startStandIn = startStandIn;
        begunAt = services.ticker().millis();
    }

    /** Returns whether the stop is complete. */
    boolean step(long millisLeft) {
        long now = services.ticker().millis();
        if (allJobsEnded == null) {
            // This comes first, because a delivery can only be made findable while the controller takes jobs.
            if (deliveries.makeFindable() || now - begunAt >= FINDABLE_PATIENCE_MILLIS) {
                stopServing();
            }
            return false;
        }
        if (millisLeft <= STAND_IN_MILLIS && startStandIn != null && needsStandIn(millisLeft)) {
            startStandIn.run();
            startStandIn = null;
        }
        // It is repeated for the deliveries whose handover a job server has refused.
        if (millisLeft <= HANDOVER_MILLIS && now >= nextHandover) {
            nextHandover = now + JOIN_PATIENCE_MILLIS;
            deliveries.handOver();
        }
        if (millisLeft <= LAST_REPORTS_MILLIS) {
            deliveries.reporter.close();
        }
        if (millisLeft == 0 && deliveries.running() > 0) {
            Logger.warn(
                    "No controller has taken over {} running jobs yet. Any that ends before one does will run again.",
                    deliveries.running());
        }
        return deliveries.isEmpty() && allJobsEnded.isDone();
    }

    private void stopServing() {
        inheritedJobsEnded = services.transport().stopHandovers(function);
        allJobsEnded = CompletableFuture.allOf(
                inheritedJobsEnded,
                services.transport().stopDeliveries(function),
                services.intake().stopServing(function));
        deliveries.stop();
    }

    private boolean needsStandIn(long millisLeft) {
        int others = services.directory().workers(Protocol.handovers(function)) - (inheritedJobsEnded.isDone() ? 0 : 1);
        return (others <= 0 || millisLeft <= HANDOVER_MILLIS - JOIN_PATIENCE_MILLIS) && deliveries.running() > 0;
    }
}
