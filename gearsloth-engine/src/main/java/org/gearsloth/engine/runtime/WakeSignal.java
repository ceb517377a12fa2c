package org.gearsloth.engine.runtime;

import java.time.Duration;

/** Wakes one thread that waits for work. A signal that comes while the thread is busy ends its next wait. */
public final class WakeSignal {
    private volatile boolean raised;

    public void ring() {
        if (!raised) {
            synchronized (this) {
                raised = true;
                notifyAll();
            }
        }
    }

    public synchronized void await(Duration atMost) {
        Countdown.of(atMost).await(this, () -> raised);
        raised = false;
    }
}
