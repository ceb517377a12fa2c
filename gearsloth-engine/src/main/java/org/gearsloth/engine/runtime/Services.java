package org.gearsloth.engine.runtime;

import java.time.Clock;
import java.util.function.Supplier;
import org.gearsloth.engine.delivery.Shortcut;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;

/**
 * All that the runner's and the controller's logic take from the world around them, so that a simulation can give them
 * another.
 *
 * @param nonces gives up to 16 letters and digits that no process gives twice
 */
public record Services(
        WorkerDirectory directory,
        Clock clock,
        Ticker ticker,
        Supplier<String> nonces,
        Meters meters,
        Shortcut shortcut) {
    public Services(WorkerDirectory directory, Clock clock, Ticker ticker, Supplier<String> nonces, Meters meters) {
        this(directory, clock, ticker, nonces, meters, new Shortcut(directory));
    }
}
