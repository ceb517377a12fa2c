package org.gearsloth.engine.controller;

import org.gearsloth.engine.delivery.Protocol;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.model.Report.Kind;
import org.gearsloth.task.internal.TaskIds;

/** Keeps a runner from sending a delivery again: with signs of life on its job, or by renewing its lease. */
final class KeepAlive {
    private final ActiveDeliveries all;
    private final Ticker ticker;
    private final long receivedAt;
    private ReceivedDelivery parcel;
    private long renewedAt;
    private int beats;
    private boolean started;
    private boolean worked;
    private boolean abandoned;

    KeepAlive(ActiveDeliveries all, ReceivedDelivery parcel) {
        this.all = all;
        this.parcel = parcel;
        ticker = all.services().ticker();
        receivedAt = ticker.millis();
        renewedAt = receivedAt;
        // It may have spent most of its lease in a queue, or with a controller that died.
        if (parcel.isLeased()
                && parcel.firstRun() != 0
                && all.services().clock().millis() - parcel.firstRun() > period()) {
            renew();
        }
    }

    long age() {
        return ticker.millis() - receivedAt;
    }

    long renewedAt() {
        return renewedAt;
    }

    /** The delivery has come again, on another job. */
    void restart(ReceivedDelivery next) {
        parcel = next;
        abandoned = false;
        renew();
    }

    /** A lease is renewed only while it is {@code earned}, since its end is also the worker's timeout. */
    void beat(boolean open, boolean earned) {
        boolean due = ticker.millis() - renewedAt >= period();
        if (parcel.isLeased() ? open && ((due && earned) || all.hasClockStepped()) : due) {
            renew();
        }
    }

    void started() {
        if (!started && !parcel.isLeased() && TaskIds.seriesOf(parcel.name()) != null) {
            // Its series skips further occurrences for as long as this one seems to wait.
            all.reporter().send(parcel, parcel.news(Kind.STARTED, 0, ""), () -> {});
        }
        if (!started || parcel.isLeased()) {
            started = true;
            worked = true;
            renew();
        }
    }

    void worked() {
        worked = true;
        parcel.job().hintStarted();
    }

    /** Whether the connection that the delivery came on has been lost since the last call. */
    boolean isNewlyAbandoned() {
        if (abandoned || !parcel.job().isAbandoned()) {
            return false;
        }
        abandoned = true;
        if (!parcel.isLeased()) {
            all.reporter().send(parcel, parcel.news(Kind.ABANDONED, 0, ""), () -> {});
        }
        return true;
    }

    private long period() {
        return parcel.isLeased() ? parcel.envelope().timeoutMillis() / 3 : Protocol.BEAT_MILLIS;
    }

    private void renew() {
        renewedAt = ticker.millis();
        if (parcel.isLeased()) {
            all.reporter()
                    .send(parcel, parcel.news(Kind.EXTENDED, parcel.envelope().timeoutMillis(), ""), () -> {});
        } else {
            parcel.job().sendStatus(++beats & Integer.MAX_VALUE, worked ? Protocol.STARTED : 0);
        }
    }
}
