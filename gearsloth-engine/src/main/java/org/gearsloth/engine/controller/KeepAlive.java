package org.gearsloth.engine.controller;

import org.gearsloth.engine.controller.call.WorkerCall;
import org.gearsloth.engine.controller.call.WorkerNews.Fraction;
import org.gearsloth.engine.controller.outcome.Reporter;
import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.delivery.ReceivedDelivery;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.model.Report;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.engine.model.Ticket;
import org.gearsloth.task.internal.TaskRef;

/** Sends a delivery's signs of life, which keep audits from taking it for lost, and tells the ledger how its run is going. */
final class KeepAlive {
    /** The start of a quick task is not worth a report, and progress is reported no more often than this. */
    static final long REPORT_MILLIS = 1000;

    private final Reporter reporter;
    private final Ticker ticker;
    private ReceivedDelivery received;
    private long beatAt;
    private int beats;
    private boolean started;
    private boolean abandoned;
    private boolean startOffered;
    private Fraction offeredProgress = Fraction.NONE;
    private long nextProgress = Long.MIN_VALUE;

    KeepAlive(Reporter reporter, Ticker ticker, ReceivedDelivery received) {
        this.reporter = reporter;
        this.ticker = ticker;
        this.received = received;
        beatAt = ticker.millis();
        // The runner of such a delivery must know whether any controller has had it.
        if (received.envelope().reportsStart()) {
            beat();
        }
    }

    /** Whether any worker is known to have had the task in this delivery. */
    boolean hasStarted() {
        return started;
    }

    /** The delivery has come again, on another job. */
    void restart(ReceivedDelivery next) {
        received = next;
        abandoned = false;
        startOffered = false;
        offeredProgress = Fraction.NONE;
        beat();
    }

    void beatIfDue() {
        if (ticker.millis() - beatAt >= Protocol.BEAT_MILLIS) {
            beat();
        }
    }

    void workerStarted() {
        if (!started) {
            started = true;
            beat();
            if (received.envelope().reportsStart()) {
                offerStart(0);
            }
        }
    }

    /** The runner can send the next task as soon as it hears this, and need not wait for the outcome's commit. */
    void workerAnswered() {
        if (!started) {
            started = true;
            beat();
        }
    }

    /** Reports what the ledger does not know yet about a call that a worker has. */
    void reportOn(WorkerCall call) {
        if (received.envelope().reportsStart() || call.runMillis() >= REPORT_MILLIS) {
            offerStart(call.runMillis());
        }
        Fraction progress = call.news().progress();
        if (!progress.equals(offeredProgress) && !progress.equals(Fraction.NONE) && ticker.millis() >= nextProgress) {
            offeredProgress = progress;
            long next = ticker.millis() + REPORT_MILLIS;
            nextProgress = Long.MAX_VALUE;
            Ticket ticket = received.ticket();
            reporter.offer(
                    new Report.Progress(
                            new TaskRef.ById(ticket.id()), ticket.token(), progress.done(), progress.total()),
                    taken -> {
                        nextProgress = next;
                        offeredProgress = taken ? offeredProgress : Fraction.NONE;
                    });
        }
    }

    /** Whether the connection that the delivery came on has been lost since the last call. The ledger is told so. */
    boolean isNewlyAbandoned() {
        if (abandoned || !received.isAbandoned()) {
            return false;
        }
        abandoned = true;
        reporter.send(received.ticket().news(Kind.ABANDONED, 0), false, () -> {});
        return true;
    }

    private void offerStart(long runMillis) {
        if (!startOffered) {
            startOffered = true;
            reporter.offer(received.ticket().news(Kind.STARTED, runMillis), taken -> startOffered &= taken);
        }
    }

    private void beat() {
        beatAt = ticker.millis();
        received.sendSignOfLife(++beats & Integer.MAX_VALUE, started);
    }
}
