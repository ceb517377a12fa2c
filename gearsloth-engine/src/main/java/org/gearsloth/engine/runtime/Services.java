package org.gearsloth.engine.runtime;

import java.time.Clock;
import java.util.function.Supplier;
import org.gearsloth.engine.delivery.Transport;
import org.gearsloth.engine.jobs.JobIntake;
import org.gearsloth.engine.jobs.Ticker;
import org.gearsloth.engine.jobs.WorkerDirectory;

/**
 * All that the logic of the runner, the controller and the ejector takes from the world around it, so that a simulation
 * can give it another world.
 *
 * @param nonces gives up to 16 letters and digits that no process gives twice
 */
public record Services(
        WorkerDirectory directory,
        JobIntake intake,
        Transport transport,
        Clock clock,
        Ticker ticker,
        Supplier<String> nonces,
        Meters meters) {}
