package org.gearsloth.gearman;

/**
 * What a server knows of a job. A finished job is unknown.
 *
 * @param known whether the job is queued or running
 * @param running whether a worker has it
 * @param numerator how much the worker says is done
 * @param denominator out of how much
 */
public record JobStatus(boolean known, boolean running, long numerator, long denominator) {
    static JobStatus of(Packet answer) {
        return new JobStatus(answer.number(1) != 0, answer.number(2) != 0, answer.number(3), answer.number(4));
    }

    /** {@return whether the job waits for a worker} */
    public boolean queued() {
        return known && !running;
    }
}
