package org.gearsloth.engine.jobs;

import org.gearsloth.gearman.WorkerJob;

/** A job that a server has given to one of our roles. It is the same as {@link WorkerJob}. */
public interface Assignment {
    String function();

    String unique();

    byte[] payload();

    Server server();

    boolean isAbandoned();

    void sendStatus(int numerator, int denominator);

    /** Tells the job's client that a worker has had the task, if that costs no packet. */
    default void hintStarted() {}

    void complete(byte[] result);

    void fail(String reason);
}
