package org.gearsloth.system.chaos;

import org.gearsloth.system.mixed.app.Workers;

/** All the application's workers, as a deploy sees them. */
final class WorkerFleet extends Target {
    private final Workers workers;

    WorkerFleet(Workers workers) {
        super("workers", "workers", Fault.Kind.ROLLING_RESTART, Fault.Kind.ROLLING_KILL);
        this.workers = workers;
    }

    @Override
    void suffer(Fault fault) throws InterruptedException {
        for (int number = 0; number < Workers.COUNT; number++) {
            workers.restart(number, fault.kind() == Fault.Kind.ROLLING_RESTART);
            Thread.sleep(fault.length() / Workers.COUNT);
        }
    }
}
