package org.gearsloth.runner.internal;

import org.gearsloth.engine.claim.Maintenance;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.runtime.ClockWatch;
import org.gearsloth.engine.runtime.Services;
import org.gearsloth.store.StoreException;

/** The slower work of a runner on one database, which must not hold up its claims. It never waits either. */
public final class RunnerMaintenance {
    private static final long PERIOD_MILLIS = 500;
    private static final long BUSY_PERIOD_MILLIS = 5;
    private static final int REST_FACTOR = 3;

    private final Services services;
    private final Maintenance upkeep;
    private final Audit audit;
    private final ClockWatch clock;
    private boolean rewound;
    private long nextAudit;

    public RunnerMaintenance(Services services, StoreLedger ledger) {
        this.services = services;
        upkeep = ledger.upkeep();
        audit = new Audit(services, ledger);
        clock = new ClockWatch(services.clock(), services.ticker());
        nextAudit = services.ticker().millis();
    }

    /** Returns the milliseconds until the next step. */
    public long step() {
        try {
            long start = services.ticker().millis();
            if (start >= nextAudit) {
                audit.step();
                nextAudit = start
                        + Math.max(
                                PERIOD_MILLIS, REST_FACTOR * (services.ticker().millis() - start));
            }
            // The clock may also have stepped while no runner ran.
            rewound &= !clock.hasStepped();
            if (!rewound) {
                upkeep.rewindSeries();
                rewound = true;
            }
            boolean expired = upkeep.expire();
            return upkeep.releaseHeld() || expired ? BUSY_PERIOD_MILLIS : PERIOD_MILLIS;
        } catch (StoreException e) {
            audit.forget();
            throw e;
        }
    }
}
