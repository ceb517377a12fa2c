package org.gearsloth.system.chaos;

import org.gearsloth.testkit.Gearmand;

/** A gearmand. */
final class JobServer extends Target {
    private final Gearmand server;

    JobServer(String name, Gearmand server) {
        super(name, "gearmand", Fault.Kind.KILL, Fault.Kind.TERMINATE, Fault.Kind.FREEZE);
        this.server = server;
    }

    @Override
    void suffer(Fault fault) throws Exception {
        fault.interrupt(server, server::restart);
    }
}
