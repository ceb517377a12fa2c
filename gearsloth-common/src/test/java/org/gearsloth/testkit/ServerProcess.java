package org.gearsloth.testkit;

/** A server that is one process, which a test can kill, restart and freeze. */
public abstract class ServerProcess implements ControlledServer {
    private volatile Child child;

    ServerProcess() {
        Servers.require();
    }

    /** Starts the process, and returns it once it answers. */
    abstract Child launch();

    @Override
    public final long pid() {
        return child.pid();
    }

    @Override
    public final String log() {
        return child.err();
    }

    @Override
    public final void kill() {
        child.kill();
    }

    @Override
    public final void restart() {
        if (child != null) {
            kill();
        }
        child = launch();
    }

    @Override
    public final void freeze() {
        child.freeze();
    }

    @Override
    public final void thaw() {
        child.thaw();
    }
}
