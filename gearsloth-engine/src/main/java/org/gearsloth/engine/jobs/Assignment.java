package org.gearsloth.engine.jobs;

import org.gearsloth.gearman.WorkerJob;

/** A job that a job server has given to one of our roles. Its methods do what those of {@link WorkerJob} do. */
public interface Assignment {
    String function();

    String unique();

    byte[] payload();

    Server server();

    boolean isAbandoned();

    void sendStatus(int numerator, int denominator);

    void complete(byte[] result);

    void fail(String reason);
}
