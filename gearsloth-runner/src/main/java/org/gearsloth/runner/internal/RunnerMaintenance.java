package org.gearsloth.runner.internal;

import java.util.OptionalLong;
import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.ClockWatch;
import org.gearsloth.engine.runtime.RestTimer;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.store.StoreException;

/** The slower work of a runner on one database, which must not hold up its claims. It never waits either. */
public final class RunnerMaintenance {
    private static final long PERIOD_MILLIS = 500;
    private static final long BUSY_PERIOD_MILLIS = 5;

    /** A large workflow leaves work for here again and again, so after some has been found, more is looked for sooner. */
    private static final long ALERT_PERIOD_MILLIS = 40;

    private static final long ALERT_MILLIS = 5000;

    /** Leases end during a break too, so after one, the reports that have piled up get a head start. */
    private static final long GRACE_MILLIS = 1500;

    private static final int REST_FACTOR = 3;

    private final Services services;
    private final Maintenance maintenance;
    private final Audit audit;
    private final ClockWatch clock;
    private final RestTimer auditRest;
    private boolean rewound;
    private long nextRound;
    private long alertUntil;
    private OptionalLong graceUntil = OptionalLong.empty();

    public RunnerMaintenance(Services services, StoreLedger ledger) {
        this.services = services;
        maintenance = ledger.maintenance();
        audit = new Audit(services, ledger);
        clock = new ClockWatch(services.clock(), services.ticker());
        auditRest = new RestTimer(services.ticker(), REST_FACTOR, PERIOD_MILLIS);
        nextRound = services.ticker().millis();
        alertUntil = nextRound;
    }

    /** Returns the milliseconds until the next step. */
    public long step() {
        try {
            long start = services.ticker().millis();
            auditRest.runIfDue(audit::step);
            if (clock.hasStepped()) {
                rewound = false;
                graceUntil = OptionalLong.empty();
            }
            long untilRunning = maintenance.checkRunning(
                    isInGrace(start), start < alertUntil ? ALERT_PERIOD_MILLIS : PERIOD_MILLIS);
            alertUntil = untilRunning == 0 ? start + ALERT_MILLIS : alertUntil;
            if (start >= nextRound) {
                nextRound = start + (tidy() ? BUSY_PERIOD_MILLIS : PERIOD_MILLIS);
            }
            return Math.max(1, Math.min(untilRunning, nextRound - start));
        } catch (StoreException e) {
            audit.forget();
            graceUntil = OptionalLong.empty();
            throw e;
        }
    }

    /** Returns whether there may be more to do. */
    private boolean tidy() {
        // The clock may also have stepped while no runner ran.
        if (!rewound) {
            maintenance.rewindSeries();
            rewound = true;
        }
        boolean expired = maintenance.expire();
        boolean removed = maintenance.removeLeftovers();
        return maintenance.tendGroups() || expired || removed;
    }

    private boolean isInGrace(long now) {
        if (graceUntil.isEmpty() || services.directory().responsive().isEmpty()) {
            graceUntil = OptionalLong.of(now + GRACE_MILLIS);
        }
        return now < graceUntil.getAsLong();
    }
}
