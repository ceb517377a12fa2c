package org.gearsloth.system.chaos;

import java.util.List;

/** All the daemons of one role, as a deploy sees them. */
final class DaemonFleet extends Target {
    private final List<Daemon> daemons;

    DaemonFleet(String role, List<Daemon> daemons) {
        super(role, role + " fleet", Fault.Kind.ROLLING_RESTART);
        this.daemons = daemons;
    }

    @Override
    void suffer(Fault fault) throws InterruptedException {
        for (Daemon daemon : daemons) {
            synchronized (daemon) {
                daemon.suffer(new Fault(fault.start(), 0, Fault.Kind.TERMINATE, daemon));
            }
        }
    }
}
